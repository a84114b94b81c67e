package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

func newBrokerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "broker",
		Short: "Run a NATS server for coordinators and workers",
		Long: `Run a NATS server with JetStream, for those who have none. It keeps runs on disk, so it can be restarted.
It listens to other machines only if it has a token.`,
		Example: `  cellswarm broker
  cellswarm broker --listen 0.0.0.0:4222 --token-file token.txt --store /var/lib/cellswarm`,
		Args: cobra.NoArgs,
	}
	var o bus.ServerOptions
	flags := cmd.Flags()
	flags.StringVar(&o.Listen, "listen", "127.0.0.1:4222", "`HOST:PORT` to listen at; port 0 takes a free one")
	flags.StringVar(&o.Store, "store", "cellswarm-store", "`folder` that holds the runs")
	flags.StringVar(&o.Token, "token", "", "token that clients must give; CELLSWARM_TOKEN keeps it out of the process list")
	tokenFile := flags.String("token-file", "", "`file` that holds the token; if it is missing, it is made with a random one")
	flags.StringVar(&o.TLSCert, "tls-cert", "", "PEM `file` of the broker's certificate; clients must then use TLS")
	flags.StringVar(&o.TLSKey, "tls-key", "", "PEM `file` of that certificate's key")
	logs := addLogFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		c, err := logs.console(cmd, true)
		if err != nil {
			return err
		}
		if o.Token == "" && *tokenFile != "" {
			if err := makeToken(*tokenFile); err != nil {
				return fault.Input("cannot make the token: %w", err)
			}
		}
		o.Token, err = bus.Token(o.Token, *tokenFile)
		if err != nil {
			return err
		}
		ctx, stop := interruptible(cmd)
		defer stop()
		o.Log = c.log
		server, err := bus.Serve(o)
		if err != nil {
			return err
		}
		c.log.Info("the broker is ready", "url", server.URL(), "store", o.Store)
		<-ctx.Done()
		return server.Close()
	}
	return cmd
}

// makeToken writes a random token that only this user can read, unless the file exists.
func makeToken(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return nil
	} else if err != nil {
		return err
	}
	_, err = fmt.Fprintln(file, rand.Text())
	return errors.Join(err, file.Sync(), file.Close())
}
