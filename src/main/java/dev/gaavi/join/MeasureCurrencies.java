package dev.gaavi.join;

import static java.util.stream.Collectors.toSet;

import dev.gaavi.event.UnusableRecord;
import dev.gaavi.monitor.intake.Currencies;
import dev.gaavi.monitor.intake.Field;
import dev.gaavi.state.StateChannel;
import dev.gaavi.state.Stateful;
import java.util.Map;
import java.util.TreeMap;

/** The currency of each measure's first amount. A joined row holds only the number. */
public final class MeasureCurrencies implements Stateful {
  private final Map<String, Currencies> byMeasure = new TreeMap<>();

  void require(long measure, Field amount) throws UnusableRecord {
    if (amount.row().isText(amount.slot())) {
      byMeasure
          .computeIfAbsent(UnitState.key(measure), ignored -> new Currencies())
          .require(amount);
    }
  }

  /** Forgets the measures that no join gathers any more. */
  public void follow(JoinPlan plan) {
    byMeasure
        .keySet()
        .retainAll(
            plan.joins().stream()
                .flatMap(planned -> planned.measures().stream())
                .map(UnitState::key)
                .collect(toSet()));
  }

  /** Adds the measures that only the other has seen. */
  public void addAll(MeasureCurrencies other) {
    other.byMeasure.forEach(byMeasure::putIfAbsent);
  }

  @Override
  public void sync(StateChannel channel) {
    channel.sync(byMeasure, Currencies::new);
  }
}
