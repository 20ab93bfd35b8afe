<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.gatewarp</groupId>
    <artifactId>gatewarp-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>gatewarp-partition</artifactId>
  <description>Gates to workers and to clusters.</description>

  <dependencies>
    <dependency>
      <groupId>org.gatewarp</groupId>
      <artifactId>gatewarp-netlist</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
