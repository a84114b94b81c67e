package config

import "github.com/spf13/pflag"

// Broker says how to reach a NATS server with JetStream. It is never stored in a run or a result.
type Broker struct {
	// URL is the server's address, or several with commas between them. If empty, it is nats://127.0.0.1:4222.
	URL string
	// Domain names the JetStream domain that holds the runs, where that is not the server's own.
	Domain string

	// A server asks for one of these, or for none: a token, given as such or in a file;
	// a user and a password; a NATS credentials file.
	Token, TokenFile string
	User, Password   string
	Creds            string

	// TLSCA is a PEM file of authorities to trust in place of the system's.
	TLSCA string
	// TLSCert and TLSKey are PEM files, for a server that asks its clients for a certificate.
	TLSCert, TLSKey string
	// TLSFirst begins with the TLS handshake, for a server that wants it before its greeting.
	TLSFirst bool
}

// AddFlags defines a flag for each field.
func (b *Broker) AddFlags(flags *pflag.FlagSet) {
	flags.StringVar(&b.URL, "nats", "", "`URL` of the broker, or several with commas between them (default nats://127.0.0.1:4222)")
	flags.StringVar(&b.Domain, "jetstream-domain", "", "JetStream `domain` that holds the runs, if --nats names a leaf node outside it")
	flags.StringVar(&b.Token, "token", "", "the broker's token; CELLSWARM_TOKEN keeps it out of the process list")
	flags.StringVar(&b.TokenFile, "token-file", "", "`file` that holds the broker's token")
	flags.StringVar(&b.User, "user", "", "user name at the broker")
	flags.StringVar(&b.Password, "password", "", "that user's password; CELLSWARM_PASSWORD keeps it out of the process list")
	flags.StringVar(&b.Creds, "creds", "", "NATS credentials `file`")
	flags.StringVar(&b.TLSCA, "tls-ca", "", "PEM `file` of the authority that signed the broker's certificate")
	flags.StringVar(&b.TLSCert, "tls-cert", "", "PEM `file` of a client certificate")
	flags.StringVar(&b.TLSKey, "tls-key", "", "PEM `file` of that certificate's key")
	flags.BoolVar(&b.TLSFirst, "tls-first", false, "begin with the TLS handshake, for a broker that wants it before its greeting")
}
