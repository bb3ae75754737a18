package dev.gaavi.join;

import dev.gaavi.definition.Catalog;
import dev.gaavi.definition.Experiment;
import dev.gaavi.definition.Join;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The joins in force, arranged for looking up. It does not change: new definitions make a new plan.
 */
public final class JoinPlan {
  /** One definition's join, with what is costly to work out. */
  record Planned(Experiment definition, Join join, long fingerprint, List<Long> measures) {}

  private final Catalog catalog;
  private final Map<String, Planned> joins = new LinkedHashMap<>();
  private final Map<Long, Long> lookBacks = new HashMap<>();

  /** Takes all definitions, since one without a join still hides a template that has one. */
  public JoinPlan(List<Experiment> experiments) {
    catalog = new Catalog(experiments);
    for (Experiment experiment : experiments) {
      experiment
          .join()
          .ifPresent(
              join -> {
                joins.put(
                    experiment.id(),
                    new Planned(
                        experiment,
                        join,
                        join.fingerprint(),
                        join.fields().stream().map(Join.Field::measure).toList()));
                join.fields().stream()
                    .filter(field -> field.before() && join.length() != Join.ALL)
                    .forEach(field -> lookBacks.merge(field.measure(), -field.start(), Math::max));
              });
    }
  }

  Collection<Planned> joins() {
    return joins.values();
  }

  @Nullable Planned find(String experiment) {
    return catalog.find(experiment).map(definition -> joins.get(definition.id())).orElse(null);
  }

  boolean governs(Planned planned, String experiment) {
    return catalog
        .find(experiment)
        .filter(definition -> definition.id().equals(planned.definition().id()))
        .isPresent();
  }

  /** An experiment's join, unless it has ended or changed since it had this fingerprint. */
  @Nullable Planned find(String experiment, long fingerprint) {
    Planned planned = find(experiment);
    return planned != null && planned.fingerprint() == fingerprint ? planned : null;
  }

  /** For how long a measure's events are kept for units that may yet be exposed. */
  long lookBack(long measure) {
    return lookBacks.getOrDefault(measure, 0L);
  }
}
