<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.gatehouse.plugins</groupId>
    <artifactId>gatehouse-plugins</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>forward-auth</artifactId>
  <description>Answers other proxies that ask who may enter.</description>

  <properties>
    <plugin.types>service forward-auth</plugin.types>
  </properties>

  <profiles>
    <profile>
      <id>tests</id>
      <activation>
        <property>
          <name>!maven.test.skip</name>
        </property>
      </activation>
      <dependencies>
        <dependency>
          <groupId>dev.gatehouse.plugins</groupId>
          <artifactId>knock</artifactId>
          <version>${project.version}</version>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>dev.gatehouse.plugins</groupId>
          <artifactId>password</artifactId>
          <version>${project.version}</version>
          <scope>test</scope>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
