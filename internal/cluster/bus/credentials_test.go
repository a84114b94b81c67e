package bus

import (
	"context"
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/cluster/bus/bustest"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

func file(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// login expects success if the complaint is empty. No secret in these tests may show, and all hold "s3cr".
func login(t *testing.T, broker config.Broker, complaint string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	conn, err := Dial(ctx, broker, nil)
	if err == nil {
		defer conn.Close()
		if complaint != "" || strings.Contains(conn.Address(), "s3cr") {
			t.Errorf("connected to %s, want %q", conn.Address(), complaint)
		}
	} else if complaint == "" || !fault.IsInput(err) || !strings.Contains(err.Error(), complaint) || strings.Contains(err.Error(), "s3cr") {
		t.Errorf("got %v, want %q", err, complaint)
	}
}

func serve(t *testing.T, o ServerOptions) *Server {
	s := must(Serve(o))
	t.Cleanup(func() { s.Close() })
	return s
}

func TestToken(t *testing.T) {
	url := serve(t, ServerOptions{Listen: "127.0.0.1:0", Store: t.TempDir(), Token: "s3cret"}).URL()
	login(t, config.Broker{URL: url, Token: "s3cret"}, "")
	login(t, config.Broker{URL: url, TokenFile: file(t, []byte("s3cret\r\n"))}, "")
	login(t, config.Broker{URL: strings.Replace(url, "//", "//s3cret@", 1)}, "")
	login(t, config.Broker{URL: strings.Replace(url, "//", "//s3crot@", 1)}, "refused the credentials")
	login(t, config.Broker{URL: strings.Replace(url, "//", "//me:s3cr%zz@", 1)}, "is no URL")
	login(t, config.Broker{URL: strings.Replace(url, "//", "//s3cr/t@", 1)}, "is no URL")
	login(t, config.Broker{URL: url}, "CELLSWARM_TOKEN")
	login(t, config.Broker{URL: url, TokenFile: file(t, nil)}, "is empty")
}

func TestUserAndPassword(t *testing.T) {
	url := bustest.Start(t, func(o *server.Options) { o.Username, o.Password = "me", "s3cret" })
	login(t, config.Broker{URL: url, User: "me", Password: "s3cret"}, "")
	login(t, config.Broker{URL: url, User: "me", Password: "s3crot"}, "refused the credentials")
	login(t, config.Broker{URL: url, Password: "s3cret"}, "add --user")
}

func TestCredentialsFile(t *testing.T) {
	operator, resolver := must(nkeys.CreateOperator()), &server.MemAccResolver{}
	newAccount := func(storage int64) nkeys.KeyPair {
		account := must(nkeys.CreateAccount())
		claims := jwt.NewAccountClaims(must(account.PublicKey()))
		claims.Limits.DiskStorage = storage
		if err := resolver.Store(claims.Subject, must(claims.Encode(operator))); err != nil {
			t.Fatal(err)
		}
		return account
	}
	creds := func(account nkeys.KeyPair) string {
		user := must(nkeys.CreateUser())
		return file(t, must(jwt.FormatUserConfig(must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account)), must(user.Seed()))))
	}
	url := bustest.Start(t, func(o *server.Options) {
		o.TrustedKeys, o.AccountResolver, o.SystemAccount = []string{must(operator.PublicKey())}, resolver, must(newAccount(0).PublicKey())
	})
	login(t, config.Broker{URL: url, Creds: creds(newAccount(jwt.NoLimit))}, "")
	login(t, config.Broker{URL: url, Creds: creds(newAccount(0))}, "no JetStream")
	login(t, config.Broker{URL: url, Creds: creds(must(nkeys.CreateAccount()))}, "refused the credentials")
	login(t, config.Broker{URL: url, Creds: file(t, []byte("s3cret"))}, "no NATS credentials file")
	login(t, config.Broker{URL: url, Creds: "missing.creds"}, "missing.creds")
}

func selfSigned(t *testing.T) (certFile, keyFile string) {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	return file(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(nil, template, template, public, private))})),
		file(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(private))}))
}

func TestTLS(t *testing.T) {
	cert, key := selfSigned(t)
	url := serve(t, ServerOptions{Listen: "127.0.0.1:0", Store: t.TempDir(), TLSCert: cert, TLSKey: key}).URL()
	login(t, config.Broker{URL: url, TLSCA: cert}, "")
	login(t, config.Broker{URL: url}, "--tls-ca")
	login(t, config.Broker{URL: bustest.Start(t, nil), TLSCA: cert}, "check that the broker uses TLS")

	mutual := bustest.Start(t, func(o *server.Options) {
		o.TLSConfig = must(server.GenTLSConfig(&server.TLSConfigOpts{CertFile: cert, KeyFile: key, CaFile: cert, Verify: true}))
	})
	login(t, config.Broker{URL: mutual, TLSCA: cert, TLSCert: cert, TLSKey: key}, "")
	login(t, config.Broker{URL: mutual, TLSCA: cert}, "--tls-cert")
}

func TestServerWithoutJetStream(t *testing.T) {
	login(t, config.Broker{URL: bustest.Start(t, func(o *server.Options) { o.JetStream = false })}, "start nats-server with -js")
}

func TestOnlyLoopbackGoesWithoutAToken(t *testing.T) {
	for listen, allowed := range map[string]bool{"127.0.0.2:1": true, "[::1]:1": true, "localhost:1": true, ":1": false, "0.0.0.0:1": false, "[::]:1": false, "planner:1": false} {
		_, _, open := listenAddress(listen, false)
		_, _, guarded := listenAddress(listen, true)
		if (open == nil) != allowed || guarded != nil {
			t.Errorf("%s: %v", listen, errors.Join(open, guarded))
		}
	}
}

func TestBrokerExplainsABusyStoreOrPort(t *testing.T) {
	store := t.TempDir()
	first := serve(t, ServerOptions{Listen: "127.0.0.1:0", Store: store})
	if _, err := Serve(ServerOptions{Listen: "127.0.0.1:0", Store: store}); err == nil || !strings.Contains(err.Error(), "another broker") {
		t.Errorf("the same store: %v", err)
	}
	if _, err := Serve(ServerOptions{Listen: strings.TrimPrefix(first.URL(), "nats://"), Store: t.TempDir()}); err == nil || !strings.Contains(err.Error(), "listening on port") {
		t.Errorf("the same port: %v", err)
	}
}
