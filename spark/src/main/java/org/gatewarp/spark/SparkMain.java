package org.gatewarp.spark;

import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apiguardian.api.API;
import org.gatewarp.cli.Main;

/** The entry point for spark-submit. It takes the same arguments as {@code gatewarp}. */
@API(status = API.Status.INTERNAL)
public final class SparkMain {
  private SparkMain() {}

  public static void main(String[] args) {
    int status;
    try (JavaSparkContext spark =
        new JavaSparkContext(new SparkConf().setIfMissing("spark.app.name", "Gatewarp"))) {
      status = Main.run(new SparkBackend(spark), args);
    }
    System.exit(status);
  }
}
