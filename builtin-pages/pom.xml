<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.oneport</groupId>
    <artifactId>oneport-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>oneport-builtin-pages</artifactId>
  <description>The status pages</description>

  <properties>
    <moduleName>dev.oneport.pages</moduleName>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.oneport</groupId>
      <artifactId>oneport-http</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-transport-classes-epoll</artifactId>
    </dependency>
    <dependency>
      <groupId>org.webjars.npm</groupId>
      <artifactId>uplot</artifactId>
      <version>1.6.30</version>
    </dependency>
    <dependency>
      <groupId>dev.oneport</groupId>
      <artifactId>oneport-testing</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
