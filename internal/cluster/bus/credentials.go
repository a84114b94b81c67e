package bus

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"strings"

	"github.com/nats-io/nats.go"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

// credentials returns the options that log in. It tries them, so that a bad file is not taken for an absent broker.
func credentials(broker config.Broker) ([]nats.Option, error) {
	var options []nats.Option
	token, err := Token(broker.Token, broker.TokenFile)
	if err != nil {
		return nil, err
	}
	if broker.Token != "" {
		options = append(options, nats.Token(token))
	} else if token != "" { // the file may be replaced before or after the broker's own
		options = append(options, nats.IgnoreAuthErrorAbort(), nats.TokenHandler(func() string {
			current, _ := Token("", broker.TokenFile)
			return cmp.Or(current, token)
		}))
	}
	if broker.TLSFirst {
		options = append(options, nats.TLSHandshakeFirst())
	}
	if broker.User != "" {
		options = append(options, nats.UserInfo(broker.User, broker.Password))
	} else if broker.Password != "" {
		return nil, fault.Input("a password needs a user: add --user")
	}
	if broker.Creds != "" {
		options = append(options, nats.UserCredentials(broker.Creds))
	}
	if broker.TLSCA != "" {
		options = append(options, nats.RootCAs(broker.TLSCA))
	}
	if (broker.TLSCert == "") != (broker.TLSKey == "") {
		return nil, fault.Input("a client certificate needs both --tls-cert and --tls-key")
	} else if broker.TLSCert != "" {
		options = append(options, nats.ClientCert(broker.TLSCert, broker.TLSKey))
	}
	var trial nats.Options
	for _, option := range options {
		if err := option(&trial); err != nil {
			return nil, fault.Input("cannot use the credentials: %w", err)
		}
	}
	if trial.SignatureCB != nil {
		if _, err := trial.SignatureCB([]byte("trial")); err != nil {
			return nil, fault.Input("%s is no NATS credentials file: %w", broker.Creds, err)
		}
	}
	return options, nil
}

// Token returns the token that is given, or else the one in the file, if that is named.
func Token(given, file string) (string, error) {
	if given != "" || file == "" {
		return given, nil
	}
	data, err := os.ReadFile(file)
	if err != nil {
		return "", fault.Input("cannot read the token: %w", err)
	}
	token := strings.TrimSpace(strings.TrimPrefix(string(data), "\ufeff"))
	if token == "" {
		return "", fault.Input("%s is empty: put the broker's token in it", file)
	}
	return token, nil
}

// redact checks a list of URLs and drops their credentials. A token stands where a user's name does, so both go.
func redact(urls string) (string, error) {
	var addresses []string
	for address := range strings.SplitSeq(urls, ",") {
		address = strings.TrimSpace(address)
		if !strings.Contains(address, "://") {
			address = "nats://" + address
		}
		parsed, err := url.Parse(address)
		if err != nil || parsed.Hostname() == "" || strings.Contains(parsed.Path+parsed.RawQuery+parsed.Fragment, "@") {
			return "", fault.Input("--nats is no URL: write it like nats://host:4222, and give secrets by --token or --password")
		}
		switch parsed.Scheme {
		case "nats", "tls", "ws", "wss", privateScheme:
			addresses = append(addresses, parsed.Scheme+"://"+parsed.Host)
		default:
			return "", fault.Input("--nats must begin with nats://, tls://, ws:// or wss://")
		}
	}
	return strings.Join(addresses, ","), nil
}

// refused reports whether trying to connect again would be in vain.
func refused(err error) bool { return badSecret(err) || badTLS(err) }

func badSecret(err error) bool {
	text := strings.ToLower(err.Error()) // the first handshake returns the server's words, not the client's constants
	return strings.Contains(text, "authorization violation") || strings.Contains(text, "authentication expired") ||
		strings.Contains(text, "authentication revoked") || errors.Is(err, nats.ErrNkeysNotSupported) || errors.Is(err, nats.ErrTokenAlreadySet)
}

func badTLS(err error) bool {
	return errors.As(err, new(*tls.CertificateVerificationError)) || errors.Is(err, nats.ErrSecureConnWanted) ||
		errors.Is(err, nats.ErrSecureConnRequired) || errors.As(err, new(tls.RecordHeaderError)) || strings.Contains(err.Error(), "remote error: tls:")
}

// greetingMissed reports whether a server took the connection and then said nothing.
func greetingMissed(err error) bool {
	var failure *net.OpError
	return errors.As(err, &failure) && failure.Op == "read" && failure.Timeout() || errors.Is(err, io.EOF)
}

// explain says why the broker has turned this process away.
func (c *Conn) explain(err error) error {
	var invalid x509.CertificateInvalidError
	switch {
	case err == nil:
		return fmt.Errorf("the broker at %s closed the connection", c.address)
	case badSecret(err):
		return fault.Input("the broker at %s refused the credentials (%w): give its token in CELLSWARM_TOKEN, or use --user and --password, or --creds", c.address, err)
	case errors.As(err, &invalid) && invalid.Reason == x509.Expired:
		return fault.Input("the certificate of the broker at %s has expired or is not valid yet (%w): renew it, or set this machine's clock", c.address, err)
	case badTLS(err):
		return fault.Input("no TLS connection to %s (%w): check that the broker uses TLS, and --tls-ca, --tls-cert, --tls-key and --tls-first", c.address, err)
	default:
		return fmt.Errorf("the broker at %s closed the connection: %w", c.address, err)
	}
}
