package dev.oneport.server;

import dev.oneport.protocol.internal.config.ConfigNode;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads the {@code tls} and {@code network} sections of a configuration file. */
final class NetworkConfig {
  private NetworkConfig() {}

  static TlsOptions tls(ConfigNode tls) {
    tls.withKeys(
        "certificate_chain",
        "private_key",
        "key_password",
        "required_client_certificates",
        "optional_client_certificates",
        "cleartext",
        "jdk_engine",
        "reload_interval");
    refuseBoth(tls, "required_client_certificates", "optional_client_certificates");
    if (tls.get("required_client_certificates").isPresent() && is(tls.get("cleartext"), true)) {
      throw tls.get("cleartext").error("required_client_certificates rules out cleartext");
    }
    TlsOptions options =
        TlsOptions.of(readable(tls.get("certificate_chain")), readable(tls.get("private_key")));
    options =
        tls.get("key_password").applyTo(options, ConfigNode::text, TlsOptions::withKeyPassword);
    options =
        tls.get("required_client_certificates")
            .applyTo(options, NetworkConfig::readable, TlsOptions::withRequiredClientCertificates);
    options =
        tls.get("optional_client_certificates")
            .applyTo(options, NetworkConfig::readable, TlsOptions::withOptionalClientCertificates);
    options = is(tls.get("cleartext"), false) ? options.withoutCleartext() : options;
    options = is(tls.get("jdk_engine"), true) ? options.withJdkEngine() : options;
    return tls.get("reload_interval")
        .applyTo(options, ConfigNode::duration, TlsOptions::withReloadInterval);
  }

  /** Changes only the options that the section names. */
  static NetworkOptions network(ConfigNode network, NetworkOptions before) {
    network.withKeys(
        "unix_socket",
        "proxy_protocol_from",
        "x_forwarded_for_from",
        "forwarded_from",
        "leave_delay");
    refuseBoth(network, "x_forwarded_for_from", "forwarded_from");
    NetworkOptions options =
        network
            .get("unix_socket")
            .applyTo(before, ConfigNode::file, NetworkOptions::withUnixSocket);
    options =
        network
            .get("proxy_protocol_from")
            .applyTo(options, NetworkConfig::texts, NetworkOptions::withProxyProtocolFrom);
    options =
        network
            .get("x_forwarded_for_from")
            .applyTo(options, NetworkConfig::texts, NetworkOptions::withXForwardedForFrom);
    options =
        network
            .get("forwarded_from")
            .applyTo(options, NetworkConfig::texts, NetworkOptions::withForwardedFrom);
    return network
        .get("leave_delay")
        .applyTo(options, ConfigNode::duration, NetworkOptions::withLeaveDelay);
  }

  private static boolean is(ConfigNode flag, boolean value) {
    return flag.isPresent() && flag.bool() == value;
  }

  private static String[] texts(ConfigNode list) {
    return list.items().stream().map(ConfigNode::text).toArray(String[]::new);
  }

  private static Path readable(ConfigNode name) {
    Path file = name.file();
    if (!Files.isReadable(file)) {
      throw name.error("cannot read " + file);
    }
    return file;
  }

  private static void refuseBoth(ConfigNode section, String one, String other) {
    if (section.get(one).isPresent() && section.get(other).isPresent()) {
      throw section.get(other).error("keep either this or " + one);
    }
  }
}
