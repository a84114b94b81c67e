package bus

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/cluster/bus/bustest"
)

func TestTokenFileIsReadAnewAtEachReconnect(t *testing.T) {
	o := ServerOptions{Listen: "127.0.0.1:0", Store: t.TempDir(), Token: "old"}
	first, path := must(Serve(o)), file(t, []byte("old"))
	o.Listen, o.Token = strings.TrimPrefix(first.URL(), "nats://"), "new"
	conn := must(Dial(t.Context(), config.Broker{URL: o.Listen, TokenFile: path}, nil))
	defer conn.Close()
	must(0, first.Close())
	serve(t, o)
	eventually(t, "the refusal is named", func() bool { return strings.Contains(conn.Absence(), "refused the credentials") })
	must(0, os.WriteFile(path, []byte("new"), 0o600))
	eventually(t, "it has reconnected", func() bool { return conn.Absence() == "" })
}

func TestCertificateThatHasExpiredByAReconnectIsNamed(t *testing.T) {
	cert, key := selfSigned(t)
	sound := must(tls.LoadX509KeyPair(cert, key))
	template := *sound.Leaf
	template.NotAfter = time.Now().Add(-time.Hour)
	expired := tls.Certificate{PrivateKey: sound.PrivateKey}
	expired.Certificate = [][]byte{must(x509.CreateCertificate(nil, &template, &template, template.PublicKey, sound.PrivateKey))}
	var current atomic.Pointer[tls.Certificate]
	current.Store(&sound)
	url := bustest.Start(t, func(o *server.Options) {
		o.TLSTimeout = 60
		o.TLSConfig = &tls.Config{GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return current.Load(), nil }}
	})
	conn := must(Dial(t.Context(), config.Broker{URL: url, TLSCA: cert}, nil))
	defer conn.Close()
	current.Store(&expired)
	must(0, conn.nats.ForceReconnect())
	eventually(t, "the expiry is named", func() bool { return strings.Contains(conn.Absence(), "has expired") })
	current.Store(&sound)
	eventually(t, "it has reconnected", func() bool { return conn.Absence() == "" })
}

func TestBrokerThatWantsTLSBeforeItsGreeting(t *testing.T) {
	t.Parallel()
	cert, key := selfSigned(t)
	url := bustest.Start(t, func(o *server.Options) {
		o.TLSConfig, o.TLSHandshakeFirst, o.TLSTimeout = must(server.GenTLSConfig(&server.TLSConfigOpts{CertFile: cert, KeyFile: key})), true, 60
	})
	login(t, config.Broker{URL: url, TLSCA: cert, TLSFirst: true}, "")
	login(t, config.Broker{URL: bustest.Start(t, nil), TLSCA: cert, TLSFirst: true}, "--tls-first")
	ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
	defer cancel()
	if _, err := Dial(ctx, config.Broker{URL: url, TLSCA: cert}, nil); err == nil || !strings.Contains(err.Error(), "add --tls-first") {
		t.Errorf("without the flag: %v", err)
	}
}
