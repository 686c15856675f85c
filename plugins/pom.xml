<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.gatehouse</groupId>
    <artifactId>gatehouse-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <groupId>dev.gatehouse.plugins</groupId>
  <artifactId>gatehouse-plugins</artifactId>
  <description>The bundled plugins. They compile against the plugin API alone.</description>
  <packaging>pom</packaging>

  <modules>
    <module>accounts</module>
    <module>cloudflare</module>
    <module>docker</module>
    <module>ed25519</module>
    <module>forward-auth</module>
    <module>import</module>
    <module>knock</module>
    <module>mtls</module>
    <module>oidc</module>
    <module>otp</module>
    <module>passkey</module>
    <module>password</module>
    <module>remote</module>
    <module>rfc2136</module>
    <module>secrets</module>
    <module>sunray</module>
    <module>token</module>
  </modules>

  <dependencies>
    <dependency>
      <groupId>dev.gatehouse</groupId>
      <artifactId>gatehouse-plugin-api</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <configuration>
            <archive>
              <!-- A plugin's own libraries ship once, in lib/, and load in the plugin's class loader. -->
              <manifest>
                <addClasspath>true</addClasspath>
                <classpathPrefix>../lib/</classpathPrefix>
              </manifest>
              <manifestEntries>
                <Plugin-Id>${project.artifactId}</Plugin-Id>
                <Plugin-Version>${project.version}</Plugin-Version>
                <Plugin-Requires>&gt;=${project.version} &amp; &lt;1.0.0</Plugin-Requires>
                <Plugin-Description>${project.description}</Plugin-Description>
                <!-- As `plugin list` shows them, so that the jar loads only if a config names one. -->
                <Gatehouse-Types>${plugin.types}</Gatehouse-Types>
              </manifestEntries>
            </archive>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>

  <profiles>
    <profile>
      <!-- Off when ./gatehouse builds, which then downloads nothing that only tests need. -->
      <id>tests</id>
      <activation>
        <property>
          <name>!maven.test.skip</name>
        </property>
      </activation>
      <dependencies>
        <dependency>
          <groupId>dev.gatehouse</groupId>
          <artifactId>gatehouse-plugin-testkit</artifactId>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>dev.gatehouse</groupId>
          <artifactId>gatehouse-browser-testkit</artifactId>
          <scope>test</scope>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
