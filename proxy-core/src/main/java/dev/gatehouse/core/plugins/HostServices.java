package dev.gatehouse.core.plugins;

import dev.gatehouse.api.Audit;
import dev.gatehouse.api.Budget;
import dev.gatehouse.core.exchange.Ground;
import dev.gatehouse.core.runtime.Commons;
import dev.gatehouse.core.users.UserDirectory;
import dev.gatehouse.core.users.UserGuesses;

/** What one config offers to all its plugin instances. */
public record HostServices(
    Commons commons,
    Ground ground,
    UserDirectory users,
    Budget passwordGuesses,
    UserGuesses userGuesses,
    Audit audit,
    FrontDesk desk) {}
