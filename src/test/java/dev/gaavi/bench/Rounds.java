package dev.gaavi.bench;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;

/**
 * Measurements that take turns, since a machine's speed drifts. A ratio is taken within each round.
 */
final class Rounds {
  private final Map<String, Callable<Double>> measures = new LinkedHashMap<>();
  private final Map<String, List<Double>> values = new LinkedHashMap<>();

  Rounds add(String name, Callable<Double> measure) {
    measures.put(name, measure);
    values.put(name, new ArrayList<>());
    return this;
  }

  Rounds run(int rounds) throws Exception {
    for (int round = 0; round < rounds; round++) {
      for (Map.Entry<String, Callable<Double>> measure : measures.entrySet()) {
        values.get(measure.getKey()).add(measure.getValue().call());
      }
    }
    return this;
  }

  /** Prints each median, and its ratios to the {@code references} with their least and greatest. */
  void print(String title, String format, String... references) {
    values.forEach(
        (name, own) -> {
          var line = new StringBuilder("%-16s %-20s ".formatted(title, name));
          line.append(format.formatted(summary(own).getPercentile(50)));
          for (String reference : references) {
            List<Double> other = values.get(reference);
            if (other != null && !reference.equals(name) && !name.equals(references[0])) {
              DescriptiveStatistics ratio =
                  summary(
                      IntStream.range(0, own.size())
                          .mapToObj(i -> own.get(i) / other.get(i))
                          .toList());
              line.append(
                  "   %.2f (%.2f to %.2f) of %s"
                      .formatted(
                          ratio.getPercentile(50), ratio.getMin(), ratio.getMax(), reference));
            }
          }
          System.out.println(line);
        });
  }

  private static DescriptiveStatistics summary(List<Double> values) {
    return new DescriptiveStatistics(values.stream().mapToDouble(value -> value).toArray());
  }
}
