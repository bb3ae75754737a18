package dev.gaavi.monitor;

import dev.gaavi.definition.Wording;
import dev.gaavi.event.Problem;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Matches rows within strata. A stratum's rows wait until both groups are present, and the
 * difference of their means is one term, whose mean is τ(stratum) whatever the groups' shares are.
 */
final class Blocks implements Stateful {
  /** The most strata that may hold unmatched rows at one time. */
  static final int MOST_OPEN = 10_000;

  private static final class Waiting implements Stateful {
    boolean treated;
    long count;
    double first;
    double mean;

    @Override
    public void sync(StateChannel channel) {
      treated = channel.sync(treated);
      count = channel.sync(count);
      first = channel.sync(first);
      mean = channel.sync(mean);
    }
  }

  private final Map<String, Waiting> open = new LinkedHashMap<>();
  private long unmatched;

  long unmatched() {
    return unmatched;
  }

  private static String stratum(Term term) {
    var key = new StringBuilder();
    for (String label : term.categories) {
      key.append((char) label.length()).append(label);
    }
    return key.toString();
  }

  void requireRoom(Term term) throws UnusableRecord {
    if (open.size() >= MOST_OPEN && !open.containsKey(stratum(term))) {
      throw new UnusableRecord(
          Problem.Reason.LIMIT_REACHED,
          Wording.count(MOST_OPEN)
              + " strata already hold unmatched rows; use coarser strata, with edges for numbers");
    }
  }

  /** Takes a row. If it closes a block, the term becomes that block's and the result is true. */
  boolean close(Term term) {
    String stratum = stratum(term);
    Waiting waiting = open.computeIfAbsent(stratum, ignored -> new Waiting());
    if (waiting.count == 0) {
      waiting.treated = term.treated;
      waiting.first = term.outcome;
    }
    if (waiting.treated == term.treated) {
      waiting.mean += (term.outcome - waiting.mean) / ++waiting.count;
      unmatched++;
      return false;
    }
    open.remove(stratum);
    unmatched -= waiting.count;
    term.treatmentSample = term.treated ? term.outcome : waiting.first;
    term.controlSample = term.treated ? waiting.first : term.outcome;
    term.outcome = term.treated ? term.outcome - waiting.mean : waiting.mean - term.outcome;
    term.precision = 2 / (1 + 1.0 / waiting.count);
    return true;
  }

  @Override
  public void sync(StateChannel channel) {
    channel.sync(open, Waiting::new);
    unmatched = channel.sync(unmatched);
  }
}
