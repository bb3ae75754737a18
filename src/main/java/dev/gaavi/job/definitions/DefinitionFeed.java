package dev.gaavi.job.definitions;

import dev.gaavi.format.Position;
import java.io.Serializable;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Where definitions come from while the job runs. */
public interface DefinitionFeed extends Serializable, AutoCloseable {
  /** A record of the definitions topic. Without a value, it ends the experiment. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Change(String id, byte @Nullable [] value, Position position) {}

  /** Starts reading at these offsets, by partition. */
  void open(Map<Integer, Long> offsets);

  /**
   * Hands over every change that was published before this call, or returns false if it could not.
   */
  boolean catchUp(Duration patience, Consumer<Change> changes);

  @Override
  default void close() {}

  /** For a job that has only a file of definitions. */
  record Silent() implements DefinitionFeed {
    @Override
    public void open(Map<Integer, Long> offsets) {}

    @Override
    public boolean catchUp(Duration patience, Consumer<Change> changes) {
      return true;
    }
  }
}
