<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.oneport</groupId>
    <artifactId>oneport-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>oneport-bvar-metrics</artifactId>
  <description>Counters, windows, latency recorders and flags</description>

  <properties>
    <moduleName>dev.oneport.bvar</moduleName>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.hdrhistogram</groupId>
      <artifactId>HdrHistogram</artifactId>
      <version>2.2.2</version>
    </dependency>
  </dependencies>
</project>
