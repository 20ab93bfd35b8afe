<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.gatewarp</groupId>
    <artifactId>gatewarp-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>gatewarp-netlist</artifactId>
  <description>The circuit, its file formats, stimulus and generators.</description>

  <dependencies>
    <dependency>
      <groupId>org.eclipse.collections</groupId>
      <artifactId>eclipse-collections</artifactId>
    </dependency>
  </dependencies>
</project>
