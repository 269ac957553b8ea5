package dev.oneport.protocol.internal.pem;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import org.jspecify.annotations.Nullable;

/** A private key, its certificate, and that certificate's issuers in order. */
public record KeyAndChain(PrivateKey key, List<X509Certificate> chain) {
  private static final int SEQUENCE = 0x30;
  private static final int OCTET_STRING = 0x04;
  private static final byte[] VERSION_ZERO = {0x02, 1, 0};
  private static final String DECRYPT_IT = "openssl pkcs8 -topk8 -in OLD -out NEW";

  /** The certificates may stand in any order, since the key tells which is its own. */
  public static KeyAndChain parse(PemFile chainFile, PemFile keyFile, @Nullable String password) {
    List<X509Certificate> certificates = chainFile.certificates();
    PemFile.Block block = keyFile.blocks("PRIVATE KEY").get(0);
    byte[] der = plainKey(keyFile, block, password);
    boolean bare = block.label().startsWith("RSA ") || block.label().startsWith("EC ");
    for (X509Certificate candidate : certificates) {
      PublicKey publicKey = candidate.getPublicKey();
      PrivateKey key = keyFor(publicKey, bare ? toPkcs8(der, publicKey) : der);
      if (key != null) {
        return new KeyAndChain(key, withIssuers(candidate, certificates));
      }
    }
    throw keyFile.fault(
        "does not hold the key of the certificate "
            + certificates.get(0).getSubjectX500Principal());
  }

  private static byte[] plainKey(PemFile file, PemFile.Block block, @Nullable String password) {
    if (block.text().contains("DEK-Info:")) {
      throw file.fault("is encrypted in OpenSSL's old way; convert it with " + DECRYPT_IT);
    }
    if (block.label().startsWith("OPENSSH")) {
      throw file.fault("holds an SSH key, which TLS cannot use");
    }
    byte[] der = file.decode(block);
    if (!block.label().startsWith("ENCRYPTED")) {
      return der;
    }
    if (password == null) {
      throw file.fault("is encrypted; give its password to withKeyPassword");
    }
    try {
      EncryptedPrivateKeyInfo info = new EncryptedPrivateKeyInfo(der);
      AlgorithmParameters parameters = info.getAlgParameters();
      // Only the parameters of PBES2 name its cipher.
      String name = info.getAlgName().equals("PBES2") ? parameters.toString() : info.getAlgName();
      Cipher cipher = Cipher.getInstance(name);
      cipher.init(
          Cipher.DECRYPT_MODE,
          SecretKeyFactory.getInstance(name).generateSecret(new PBEKeySpec(password.toCharArray())),
          parameters);
      return info.getKeySpec(cipher).getEncoded();
    } catch (IOException | NoSuchAlgorithmException e) {
      throw file.fault("has a cipher that Java lacks; convert it with " + DECRYPT_IT);
    } catch (GeneralSecurityException e) {
      throw file.fault("does not open with the given password");
    }
  }

  /** Returns the key if what it signs is verified by {@code publicKey}, and otherwise null. */
  private static @Nullable PrivateKey keyFor(PublicKey publicKey, byte[] pkcs8) {
    String algorithm = publicKey.getAlgorithm();
    try {
      PrivateKey key =
          KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
      Signature signature =
          Signature.getInstance(
              switch (algorithm) {
                case "RSA", "RSASSA-PSS" -> "SHA256withRSA";
                case "EC" -> "SHA256withECDSA";
                default -> algorithm;
              });
      signature.initSign(key);
      signature.update(VERSION_ZERO);
      byte[] signed = signature.sign();
      signature.initVerify(publicKey);
      signature.update(VERSION_ZERO);
      return signature.verify(signed) ? key : null;
    } catch (GeneralSecurityException ofAnotherKind) {
      return null;
    }
  }

  private static List<X509Certificate> withIssuers(X509Certificate own, List<X509Certificate> all) {
    List<X509Certificate> chain = new ArrayList<>(List.of(own));
    for (int i = 0; i < chain.size(); i++) {
      X509Certificate last = chain.get(i);
      all.stream()
          .filter(next -> next.getSubjectX500Principal().equals(last.getIssuerX500Principal()))
          .filter(next -> !chain.contains(next))
          .findFirst()
          .ifPresent(chain::add);
    }
    return chain;
  }

  /**
   * Wraps a PKCS#1 or SEC 1 key, which the JDK cannot read. PKCS#8 only adds the algorithm's
   * identifier, and that is the first element of the public key's encoding.
   */
  private static byte[] toPkcs8(byte[] key, PublicKey publicKey) {
    byte[] info = publicKey.getEncoded();
    int start = 2 + (info[1] < 0 ? info[1] & 0x7f : 0);
    byte[] algorithm = Arrays.copyOfRange(info, start, start + 2 + (info[start + 1] & 0x7f));
    return element(SEQUENCE, VERSION_ZERO, algorithm, element(OCTET_STRING, key));
  }

  private static byte[] element(int tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    if (length > 0xff) {
      out.write(0x82);
      out.write(length >> 8);
    } else if (length > 0x7f) {
      out.write(0x81);
    }
    out.write(length);
    Arrays.stream(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }
}
