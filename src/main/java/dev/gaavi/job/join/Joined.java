package dev.gaavi.job.join;

import dev.gaavi.job.records.Outgoing;
import org.jspecify.annotations.Nullable;

/**
 * What leaves the join: a row, or else a dead letter or a warning.
 *
 * @param due the watermark at which the row, and every earlier one of its experiment, is complete
 * @param row see {@link JoinedRow#sortable()}
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Joined(String experiment, long due, byte[] row, @Nullable Outgoing notice) {
  static Joined of(Outgoing notice) {
    return new Joined(notice.experiment(), 0, new byte[0], notice);
  }
}
