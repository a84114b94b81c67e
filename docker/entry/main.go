//go:build unix

// Command entry does for the image what a shell would do in a larger one.
//
//	entry probe nats|http ADDRESS             succeeds if the broker greets, or /healthz is well
//	entry as-owner FOLDER FILE COMMAND...     runs a command as the folder's owner, or else the file's
package main

import (
	"bufio"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"
	"syscall"
	"time"
)

func main() {
	err := errors.New("usage: entry probe nats|http ADDRESS, or entry as-owner FOLDER FILE COMMAND")
	switch args := os.Args[1:]; {
	case len(args) == 3 && args[0] == "probe":
		err = probe(args[1], args[2])
	case len(args) >= 4 && args[0] == "as-owner":
		err = asOwner(args[1], args[2], args[3:])
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "entry:", err)
		os.Exit(1)
	}
}

func probe(protocol, address string) error {
	const patience = 4 * time.Second
	conn, err := net.DialTimeout("tcp", address, patience)
	if err != nil {
		return err
	}
	defer conn.Close()
	if err := conn.SetDeadline(time.Now().Add(patience)); err != nil {
		return err
	}
	want := "INFO "
	if protocol == "http" {
		want = "HTTP/1.0 200"
		fmt.Fprint(conn, "GET /healthz HTTP/1.0\r\n\r\n")
	}
	line, err := bufio.NewReader(conn).ReadString('\n')
	if err == nil && !strings.HasPrefix(line, want) {
		return fmt.Errorf("%s answers %q", address, line)
	}
	return err
}

// asOwner gives a folder of root's to the owner of the file. It passes the token on, which only the broker's user can read.
func asOwner(folder, file string, command []string) error {
	var owner syscall.Stat_t
	if err := syscall.Stat(folder, &owner); err != nil {
		return fmt.Errorf("%s: %w", folder, err)
	}
	if owner.Uid == 0 {
		if err := syscall.Stat(file, &owner); err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
		if err := os.Chown(folder, int(owner.Uid), int(owner.Gid)); err != nil {
			return err
		}
	}
	token, err := os.ReadFile(os.Getenv("CELLSWARM_TOKEN_FILE"))
	if err != nil {
		return err
	}
	if err := errors.Join(os.Setenv("CELLSWARM_TOKEN", strings.TrimSpace(string(token))),
		syscall.Setgroups(nil), syscall.Setgid(int(owner.Gid)), syscall.Setuid(int(owner.Uid))); err != nil {
		return err
	}
	return syscall.Exec(command[0], command, os.Environ())
}
