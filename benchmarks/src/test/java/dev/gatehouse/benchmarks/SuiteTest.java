package dev.gatehouse.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collection;
import org.junit.jupiter.api.Test;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;

class SuiteTest {
  @Test
  void eachBenchmarkRunsOnceAtItsSmallestSize() throws RunnerException {
    // The lock is for measurements, which a test does not take.
    System.setProperty("jmh.ignoreLock", "true");

    Collection<RunResult> results =
        new Runner(
                new OptionsBuilder()
                    .mode(Mode.SingleShotTime)
                    .forks(0)
                    .warmupIterations(0)
                    .measurementIterations(1)
                    .param("rules", "10")
                    .param("sites", "10")
                    .param("entries", "10")
                    .shouldFailOnError(true)
                    .build())
            .run();

    assertThat(results).hasSize(25);
  }
}
