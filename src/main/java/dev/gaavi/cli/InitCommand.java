package dev.gaavi.cli;

import dev.gaavi.files.DataFile;
import dev.gaavi.files.Draft;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "init",
    description =
        "Drafts a definitions file from a sample of your data, and marks what you must decide.",
    footer = {"%nExample:", "  gaavi init my.csv > my.yaml"})
final class InitCommand implements Callable<Integer> {
  @Parameters(paramLabel = "DATA", description = "A CSV or JSON Lines file. - is standard input.")
  private Path data;

  @Mixin private final DialectOptions dialect = new DialectOptions();

  @Override
  public Integer call() throws IOException {
    try (DataFile file = DataFile.open(data, dialect.dialect(), Set.of())) {
      Draft.of(file).lines().forEach(Terminal::print);
    }
    Terminal.note(
        "Settle each DECIDE in the draft, above all that features are fixed before treatment. Then"
            + " run gaavi check on it.");
    return 0;
  }
}
