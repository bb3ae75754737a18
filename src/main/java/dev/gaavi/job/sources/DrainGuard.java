package dev.gaavi.job.sources;

import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Drops the last watermark of {@code flink stop --drain}, which would close every open window
 * unfilled.
 */
public final class DrainGuard extends AbstractStreamOperator<RawEvent>
    implements OneInputStreamOperator<RawEvent, RawEvent> {
  private static final long serialVersionUID = 1;

  @Override
  public void processElement(StreamRecord<RawEvent> event) {
    output.collect(event);
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    if (mark.getTimestamp() != Long.MAX_VALUE) {
      super.processWatermark(mark);
    }
  }
}
