package dev.gaavi.job.join;

import dev.gaavi.job.StateBytesSerializer;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.api.operators.Triggerable;

/** The present key's timers, and bytes that wait in state for the timer of their time. */
final class TimedBytes {
  private final KeyedStateBackend<String> backend;
  private final ListStateDescriptor<byte[]> descriptor;
  private final InternalTimerService<VoidNamespace> timers;

  TimedBytes(
      AbstractStreamOperator<?> operator, String name, Triggerable<String, VoidNamespace> target)
      throws Exception {
    backend = operator.getKeyedStateBackend();
    descriptor = new ListStateDescriptor<>(name, new StateBytesSerializer());
    timers =
        operator.getInternalTimerService(
            name + "-timers", VoidNamespaceSerializer.INSTANCE, target);
    at(0);
  }

  private ListState<byte[]> at(long time) throws Exception {
    return backend.getPartitionedState(time, LongSerializer.INSTANCE, descriptor);
  }

  void add(long time, byte[] bytes) throws Exception {
    at(time).add(bytes);
    wakeAt(time);
  }

  List<byte[]> take(long time) throws Exception {
    ListState<byte[]> state = at(time);
    List<byte[]> taken = new ArrayList<>();
    Iterable<byte[]> stored = state.get();
    if (stored != null) {
      stored.forEach(taken::add);
      state.clear();
    }
    return taken;
  }

  void wakeAt(long time) {
    timers.registerEventTimeTimer(VoidNamespace.INSTANCE, time);
  }

  void cancel(long time) {
    timers.deleteEventTimeTimer(VoidNamespace.INSTANCE, time);
  }
}
