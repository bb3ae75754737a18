package dev.gaavi.cli;

import dev.gaavi.report.Discoveries;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that weighs many tests together. */
final class FdrOption {
  @Option(
      names = "--fdr",
      paramLabel = "Q",
      description =
          "Mark the tests that are discoveries among all, so that the expected share of false ones"
              + " is at most Q, such as 0.05.")
  private @Nullable Double rate;

  /** A new, empty family, if the option was given. */
  Optional<Discoveries> discoveries() {
    return Optional.ofNullable(rate).map(Discoveries::new);
  }
}
