package dev.gaavi.monitor.intake;

import dev.gaavi.definition.Wording;
import dev.gaavi.event.Problem;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Matches rows within strata. A stratum's rows wait until both groups are present, and the
 * difference of their means is one observation, whose mean is τ(stratum) whatever the groups'
 * shares are.
 */
public final class Blocks implements Stateful {
  /** The most strata that may hold unmatched rows at one time. */
  public static final int MOST_OPEN = 10_000;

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

  public long unmatched() {
    return unmatched;
  }

  private static String stratum(Observation observation) {
    var key = new StringBuilder();
    for (String label : observation.categories) {
      key.append((char) label.length()).append(label);
    }
    return key.toString();
  }

  public void requireRoom(Observation observation) throws UnusableRecord {
    if (open.size() >= MOST_OPEN && !open.containsKey(stratum(observation))) {
      throw new UnusableRecord(
          Problem.Reason.LIMIT_REACHED,
          Wording.count(MOST_OPEN)
              + " strata already hold unmatched rows; use coarser strata, with edges for numbers");
    }
  }

  /** Takes a row. If it closes a block, the term becomes that block's and the result is true. */
  public boolean close(Observation observation) {
    String stratum = stratum(observation);
    Waiting waiting = open.computeIfAbsent(stratum, ignored -> new Waiting());
    if (waiting.count == 0) {
      waiting.treated = observation.treated;
      waiting.first = observation.outcome;
    }
    if (waiting.treated == observation.treated) {
      waiting.mean += (observation.outcome - waiting.mean) / ++waiting.count;
      unmatched++;
      return false;
    }
    open.remove(stratum);
    unmatched -= waiting.count;
    observation.treatmentSample = observation.treated ? observation.outcome : waiting.first;
    observation.controlSample = observation.treated ? waiting.first : observation.outcome;
    observation.outcome =
        observation.treated
            ? observation.outcome - waiting.mean
            : waiting.mean - observation.outcome;
    observation.precision = 2 / (1 + 1.0 / waiting.count);
    return true;
  }

  @Override
  public void sync(StateChannel channel) {
    channel.sync(open, Waiting::new);
    unmatched = channel.sync(unmatched);
  }
}
