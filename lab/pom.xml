<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.binderwatch</groupId>
    <artifactId>binderwatch-parent</artifactId>
    <version>0.4.0</version>
  </parent>
  <artifactId>binderwatch-lab</artifactId>
  <description>Simulated devices and the real-kernel device.</description>

  <dependencies>
    <dependency>
      <groupId>dev.binderwatch</groupId>
      <artifactId>binderwatch-daemon</artifactId>
    </dependency>
  <dependency>
      <groupId>ch.qos.logback</groupId>
      <artifactId>logback-classic</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
