package dev.gatehouse.core.plugins;

/** A provider whose plugin may not be loaded yet. */
@FunctionalInterface
public interface Offer<P> {
  /** Throws {@link IllegalArgumentException} with the cause if the plugin cannot load. */
  P take();
}
