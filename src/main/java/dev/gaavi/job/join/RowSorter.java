package dev.gaavi.job.join;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gaavi.job.records.Outgoing;
import dev.gaavi.join.JoinedRow;
import dev.gaavi.state.StateReader;
import dev.gaavi.state.StateWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Puts each experiment's rows in one order, whichever subtasks they come from. Most wait only a
 * moment, in memory. At a checkpoint, or when there are too many, they go to state in sorted runs,
 * and a timer fetches each run when its first row is due.
 */
final class RowSorter extends AbstractStreamOperator<Outgoing>
    implements OneInputStreamOperator<Joined, Outgoing>, Triggerable<String, VoidNamespace> {
  static final long MEMORY = 16 << 20;
  private static final long serialVersionUID = 1;
  private static final int RUN_BYTES = 32 << 10;
  private static final int OVERHEAD = 100;
  private static final Comparator<Joined> ORDER =
      Comparator.comparingLong(Joined::due).thenComparing(Joined::row, Arrays::compareUnsigned);

  private final long budget;
  private transient PriorityQueue<Joined> waiting;
  private transient TimedBytes runs;
  private transient long memory;

  @SuppressWarnings("NullAway.Init") // Flink calls open() first.
  RowSorter(long budget) {
    this.budget = budget;
  }

  @Override
  public void open() throws Exception {
    super.open();
    waiting = new PriorityQueue<>(ORDER);
    runs = new TimedBytes(this, "runs", this);
  }

  @Override
  public void processElement(StreamRecord<Joined> element) throws Exception {
    Joined joined = element.getValue();
    if (joined.notice() != null) {
      output.collect(new StreamRecord<>(joined.notice()));
      return;
    }
    hold(joined);
    if (memory > budget) {
      store();
    }
  }

  private void hold(Joined row) {
    waiting.add(row);
    memory += OVERHEAD + row.row().length;
  }

  private void store() throws Exception {
    Map<String, List<Joined>> byExperiment = new HashMap<>();
    for (Joined row; (row = waiting.poll()) != null; ) {
      byExperiment.computeIfAbsent(row.experiment(), ignored -> new ArrayList<>()).add(row);
    }
    memory = 0;
    var writer = new StateWriter();
    for (List<Joined> rows : byExperiment.values()) {
      setCurrentKey(rows.get(0).experiment());
      for (int next = 0; next < rows.size(); ) {
        long first = rows.get(next).due();
        for (int size = 0; next < rows.size() && size < RUN_BYTES; next++) {
          writer.sync(rows.get(next).due());
          size += writer.resized(rows.get(next).row()).length;
        }
        runs.add(first, writer.drain());
      }
    }
  }

  @Override
  public void onEventTime(InternalTimer<String, VoidNamespace> timer) throws Exception {
    release(timer.getTimestamp() - 1);
    for (byte[] run : runs.take(timer.getTimestamp())) {
      for (var reader = new StateReader(run); !reader.atEnd(); ) {
        hold(new Joined(timer.getKey(), reader.sync(0L), reader.resized(new byte[0]), null));
      }
    }
  }

  @Override
  public void onProcessingTime(InternalTimer<String, VoidNamespace> timer) {}

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    super.processWatermark(mark);
    release(mark.getTimestamp());
  }

  private void release(long watermark) {
    while (!waiting.isEmpty() && waiting.element().due() <= watermark) {
      Joined next = waiting.remove();
      byte[] row = next.row();
      memory -= OVERHEAD + row.length;
      String json =
          new String(row, JoinedRow.ORDER_BYTES, row.length - JoinedRow.ORDER_BYTES, UTF_8);
      output.collect(new StreamRecord<>(new Outgoing(Outgoing.ROW, next.experiment(), "", json)));
    }
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpoint) throws Exception {
    store();
  }
}
