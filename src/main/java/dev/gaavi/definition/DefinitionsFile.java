package dev.gaavi.definition;

import java.util.List;

/** What a definitions file holds. */
public record DefinitionsFile(List<Source> sources, List<Experiment> experiments) {}
