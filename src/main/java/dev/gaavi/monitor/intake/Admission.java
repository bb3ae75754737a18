package dev.gaavi.monitor.intake;

import dev.gaavi.definition.Subject;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.state.StateChannel;
import org.jspecify.annotations.Nullable;

/** What stands between a usable row and the statistic: the memory of units, and the strata. */
public final class Admission {
  private final @Nullable UnitMemory units;
  private final @Nullable Blocks blocks;

  public Admission(Subject subject) {
    units = subject.unit() == null ? null : new UnitMemory(subject.unit().memory());
    blocks = subject.stratified() ? new Blocks() : null;
  }

  /** Remembers the row's unit, unless a limit refuses the row first. */
  public UnitMemory.Sighting see(Observation observation) throws UnusableRecord {
    if (blocks != null) {
      blocks.requireRoom(observation);
    }
    return units == null
        ? UnitMemory.Sighting.FIRST
        : units.see(observation.unit, observation.treated, observation.outcome);
  }

  /** Whether there is now something to score: this row, or the block that it closes. */
  public boolean complete(Observation observation) {
    return blocks == null || blocks.close(observation);
  }

  public long unmatched() {
    return blocks == null ? 0 : blocks.unmatched();
  }

  public long uncompared() {
    return blocks == null ? 0 : blocks.uncompared();
  }

  public boolean unitsForgotten() {
    return units != null && units.overflowed();
  }

  public void syncUnits(StateChannel channel) {
    if (units != null) {
      units.sync(channel);
    }
  }

  public void syncBlocks(StateChannel channel) {
    if (blocks != null) {
      blocks.sync(channel);
    }
  }
}
