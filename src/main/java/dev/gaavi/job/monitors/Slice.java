package dev.gaavi.job.monitors;

import dev.gaavi.format.DecodedRows;
import dev.gaavi.job.records.Incoming;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/** Consecutive records of one experiment, and their decoding if that was asked for ahead. */
final class Slice {
  static final int LONGEST = 256;

  final List<Incoming> records;
  private @Nullable FutureTask<DecodedRows> decoding;

  Slice(List<Incoming> records) {
    this.records = records;
  }

  String experiment() {
    return records.get(0).experiment();
  }

  /** Whether many more records may follow at once. */
  boolean busy() {
    return records.size() >= LONGEST;
  }

  void decodeAhead(List<String> fields, Executor helper) {
    decoding =
        new FutureTask<>(
            () -> new DecodedRows(fields, records.size(), i -> records.get(i).value()));
    helper.execute(decoding);
  }

  Optional<DecodedRows> decoded() throws InterruptedException, ExecutionException {
    if (decoding == null) {
      return Optional.empty();
    }
    // This does the work here if the helper has not begun it, and otherwise nothing.
    decoding.run();
    return Optional.of(decoding.get());
  }
}
