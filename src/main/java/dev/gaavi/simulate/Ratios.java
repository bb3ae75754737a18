package dev.gaavi.simulate;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Collectors;

/** The methods' geometric-mean rows, as multiples of the plain test's on the same scenario. */
public record Ratios(List<Result> results) {
  /** Whether the plain test was run at all. */
  public boolean exist() {
    return results.stream().anyMatch(Ratios::plain);
  }

  /** Empty where the plain test does not apply to the result's scenario. */
  public OptionalDouble of(Result result) {
    return results.stream()
        .filter(other -> plain(other) && other.scenario().equals(result.scenario()))
        .mapToDouble(other -> result.typicalRows() / other.typicalRows())
        .findFirst();
  }

  /** Each method's geometric mean of its ratios, over the scenarios in which it has one. */
  public Map<String, Double> overall() {
    Map<String, Double> means =
        results.stream()
            .filter(result -> of(result).isPresent())
            .collect(
                Collectors.groupingBy(
                    Result::method,
                    LinkedHashMap::new,
                    Collectors.averagingDouble(
                        result -> StrictMath.log(of(result).orElseThrow()))));
    means.replaceAll((method, logarithm) -> StrictMath.exp(logarithm));
    return means;
  }

  private static boolean plain(Result result) {
    return result.method().equals(Method.PLAIN);
  }
}
