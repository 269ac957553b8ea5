<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <!-- No parent, so that importing it pins Oneport's artifacts and nothing else. -->
  <groupId>dev.oneport</groupId>
  <artifactId>oneport-bom</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>
  <description>The versions of Oneport's artifacts</description>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.oneport</groupId>
        <artifactId>oneport-bvar-metrics</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.oneport</groupId>
        <artifactId>oneport-restful-mapping</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.oneport</groupId>
        <artifactId>oneport-protocol</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.oneport</groupId>
        <artifactId>oneport-http</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.oneport</groupId>
        <artifactId>oneport-builtin-pages</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.oneport</groupId>
        <artifactId>oneport-server</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.oneport</groupId>
        <artifactId>oneport-client</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.oneport</groupId>
        <artifactId>oneport-grpc-java</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.oneport</groupId>
        <artifactId>oneport-opentelemetry</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-clean-plugin</artifactId>
        <version>3.5.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-install-plugin</artifactId>
        <version>3.2.0</version>
      </plugin>
    </plugins>
  </build>
</project>
