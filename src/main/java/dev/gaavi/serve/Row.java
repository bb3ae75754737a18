package dev.gaavi.serve;

import dev.gaavi.report.KeptEvent;
import java.util.Comparator;
import java.util.Locale;

/**
 * What it takes to sort and filter one test, without opening its event.
 *
 * @param rejectedMillis when its present rejection was written, or 0 if it is not rejected
 * @param discounted whether it is rejected, and yet no discovery under --fdr
 */
record Row(
    String experiment,
    String test,
    KeptEvent event,
    long heardMillis,
    long rejectedMillis,
    boolean doubted,
    boolean warned,
    boolean resolved,
    boolean ended,
    boolean discovery,
    boolean discounted) {
  /** The newest rejection is first. Other rows stay where their names put them. */
  static final Comparator<Row> URGENT_FIRST =
      Comparator.comparing(Row::urgency)
          .thenComparingLong(row -> -row.rejectedMillis())
          .thenComparing(Row::experiment)
          .thenComparing(Row::test);

  enum Urgency {
    FIRING,
    IN_DOUBT,
    REJECTED,
    WARNED,
    RUNNING,
    ENDED
  }

  boolean rejected() {
    return rejectedMillis > 0;
  }

  Urgency urgency() {
    if (ended) {
      return rejected() || discovery ? Urgency.REJECTED : Urgency.ENDED;
    }
    if (discovery || (rejected() && !discounted)) {
      return Urgency.FIRING;
    }
    if (doubted) {
      return Urgency.IN_DOUBT;
    }
    return rejected() ? Urgency.REJECTED : warned ? Urgency.WARNED : Urgency.RUNNING;
  }

  boolean needsAttention() {
    return urgency().compareTo(Urgency.RUNNING) < 0;
  }

  String searched() {
    return (experiment + " / " + test).toLowerCase(Locale.ROOT);
  }
}
