#!/bin/sh
# Writes the test certificates and keys in this folder. They protect nothing.
set -eu
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
: >"$work/index"
cat >"$work/ca.cnf" <<END
[ca]
default_ca = test
[test]
database = $work/index
new_certs_dir = $work
rand_serial = yes
default_md = sha256
policy = names
[names]
commonName = supplied
[authority]
basicConstraints = critical, CA:true
keyUsage = keyCertSign
[leaf]
subjectAltName = DNS:localhost, IP:127.0.0.1, IP:::1
END

# issue NAME KEY EXTENSIONS SIGNING-OPTIONS...
issue() {
  name=$1 key=$2 extensions=$3
  shift 3
  openssl req -new -key "$key" -subj "/CN=$name" -out "$work/request"
  openssl ca -batch -notext -config "$work/ca.cnf" -extensions "$extensions" -in "$work/request" \
    -startdate 20200101000000Z -enddate 21200101000000Z -out "$name.pem" "$@" 2>/dev/null
}
ec_key() { openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out "$1"; }

ec_key "$work/root.key"
ec_key "$work/issuer.key"
issue root "$work/root.key" authority -selfsign -keyfile "$work/root.key"
issue issuer "$work/issuer.key" authority -cert root.pem -keyfile "$work/root.key"

openssl genrsa -traditional -out rsa-pkcs1.key 2048
openssl pkcs8 -topk8 -nocrypt -in rsa-pkcs1.key -out rsa.key
openssl ecparam -name prime256v1 -genkey -out ec-sec1.key
openssl pkcs8 -topk8 -nocrypt -in ec-sec1.key -out ec.key
openssl pkcs8 -topk8 -passout pass:secret -in ec.key -out ec-encrypted.key
openssl ec -aes128 -passout pass:secret -in ec.key -out ec-old-encrypted.key 2>/dev/null
openssl genpkey -algorithm ed25519 -out ed25519.key
for kind in rsa ec ed25519; do
  issue $kind $kind.key leaf -cert issuer.pem -keyfile "$work/issuer.key"
  cat issuer.pem >>$kind.pem
done

ec_key client.key
issue client client.key leaf -cert root.pem -keyfile "$work/root.key"
ec_key stranger.key
issue stranger stranger.key leaf -selfsign -keyfile stranger.key
rm issuer.pem
