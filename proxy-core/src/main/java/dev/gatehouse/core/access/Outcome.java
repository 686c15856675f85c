package dev.gatehouse.core.access;

/**
 * What the rules make of a request: a {@link Decision}, or just the {@link Principal} if the sole
 * rule that matched admits them. That is the usual case, and needs no new object.
 */
public sealed interface Outcome permits Decision, Principal {}
