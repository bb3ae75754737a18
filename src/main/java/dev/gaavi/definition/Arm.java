package dev.gaavi.definition;

/** The two groups that are compared. */
public record Arm(String field, ValueSet control, ValueSet treatment, Assignment assignment) {}
