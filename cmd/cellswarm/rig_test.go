//go:build unix

package main

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// forbearance bounds every wait. It is long enough for the race detector on a busy machine.
const forbearance = 4 * time.Minute

// statusOfARace is that of a process which the race detector has stopped.
const statusOfARace = 66

// A rig is a folder with an instance, in which real processes run.
type rig struct {
	*testing.T
	dir, address, token string
	env                 []string // beyond the address and the token
	raced               atomic.Bool
}

// nextPort stays below the ports that systems hand out by themselves, so that a restarted broker finds its own free.
var nextPort atomic.Int32

func init() { nextPort.Store(20000 + rand.Int32N(10000)) }

func freeAddress() string {
	for {
		address := fmt.Sprint("127.0.0.1:", nextPort.Add(1))
		if listener, err := net.Listen("tcp", address); err == nil {
			listener.Close()
			return address
		}
	}
}

func newRig(t *testing.T) *rig {
	r := &rig{T: t, dir: t.TempDir(), address: freeAddress(), token: "secret-" + bus.NewID()}
	r.use(generate.Paper(24, 10, 3, 1))
	return r
}

func (r *rig) use(in *shop.Instance) {
	r.must(os.WriteFile(filepath.Join(r.dir, "shop.json"), format.EncodeInstance(in), 0o600))
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) eventually(what string, holds func() bool) {
	r.Helper()
	for deadline := time.Now().Add(forbearance); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) || r.raced.Load() {
			r.Fatal("waited in vain until " + what)
		}
	}
}

type process struct {
	rig    *rig
	cmd    *exec.Cmd
	exited chan struct{}
	mutex  sync.Mutex
	output bytes.Buffer
}

// start runs a command line that has no quoting. The process ends with the test at the latest.
func (r *rig) start(line string) *process {
	words := strings.Fields(line)
	p := &process{rig: r, cmd: exec.Command(words[0], words[1:]...), exited: make(chan struct{})}
	p.cmd.Dir, p.cmd.Stdout, p.cmd.Stderr = r.dir, p, p
	p.cmd.Env = append(os.Environ(), "CELLSWARM_NATS=nats://"+r.address, "CELLSWARM_TOKEN="+r.token, "GORACE=halt_on_error=1 atexit_sleep_ms=0")
	p.cmd.Env = append(p.cmd.Env, r.env...)
	r.must(p.cmd.Start())
	go func() {
		_ = p.cmd.Wait() // the status is in ProcessState
		if p.cmd.ProcessState.ExitCode() == statusOfARace {
			r.raced.Store(true)
		}
		close(p.exited)
	}()
	r.Cleanup(func() {
		p.kill()
		if p.said(r.token) || p.said("DATA RACE") || p.said("internal error") {
			r.Errorf("%s has logged the token, a race or a panic", line)
		}
		if r.Failed() {
			r.Logf("%s:\n%s", line, p.text())
		}
	})
	return p
}

func (r *rig) broker() *process {
	return r.start("cellswarm broker --store store --listen " + r.address)
}

func (r *rig) worker(name string) *process {
	return r.start("cellswarm worker --slots 1 --log-level debug --worker-name " + name)
}

func (r *rig) coordinator(id, flags string) *process {
	return r.start(fmt.Sprintf("cellswarm coordinator shop.json --run-id %s --out %s %s", id, id, flags))
}

func (p *process) Write(data []byte) (int, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.output.Write(data)
}

func (p *process) text() string {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.output.String()
}

func (p *process) said(words string) bool { return strings.Contains(p.text(), words) }

func (p *process) says(words string) {
	p.rig.Helper()
	p.rig.eventually(fmt.Sprintf("%v says %q", p.cmd.Args, words), func() bool { return p.ended() || p.said(words) })
	if !p.said(words) {
		p.rig.Fatalf("%v ended without saying %q", p.cmd.Args, words)
	}
}

func (p *process) signal(signal syscall.Signal) { _ = p.cmd.Process.Signal(signal) } // it may have ended

func (p *process) kill() {
	p.signal(syscall.SIGKILL)
	<-p.exited
}

func (p *process) ended() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

func (p *process) exits(status int) {
	p.rig.Helper()
	p.rig.eventually(fmt.Sprint(p.cmd.Args, " ends"), p.ended)
	if got := p.cmd.ProcessState.ExitCode(); got != status {
		p.rig.Fatalf("%v ended with status %d, not %d", p.cmd.Args, got, status)
	}
}

// result returns what a process that ends well has written, once `check` has accepted it.
func (p *process) result(dir string) *result.Result {
	p.rig.Helper()
	p.exits(0)
	path := filepath.Join(p.rig.dir, dir, "result.json")
	p.rig.start("cellswarm check " + path).exits(0)
	data, err := os.ReadFile(path)
	p.rig.must(err)
	if bytes.Contains(data, []byte(p.rig.token)) {
		p.rig.Error("the result holds the token")
	}
	read, err := format.ReadResult(path)
	p.rig.must(err)
	return read
}

func (r *rig) solve(flags string) *result.Result {
	r.Helper()
	return r.start("cellswarm solve shop.json --out alone " + flags).result("alone")
}

// same compares plan for plan. Equal counts show that no work was counted twice.
func (r *rig) same(got, want *result.Result) {
	r.Helper()
	if !reflect.DeepEqual(got.Front, want.Front) {
		r.Errorf("the front of %d plans differs from the expected one of %d", len(got.Front), len(want.Front))
	}
	if !got.Run.Repeatable || got.Run.Evaluations != want.Run.Evaluations || !reflect.DeepEqual(got.Run.Links, want.Run.Links) {
		r.Errorf("repeatable is %v, with %d evaluations and links %v; want %d and %v",
			got.Run.Repeatable, got.Run.Evaluations, got.Run.Links, want.Run.Evaluations, want.Run.Links)
	}
}

func (r *rig) dial() (context.Context, *bus.Conn) {
	ctx, cancel := context.WithTimeout(r.Context(), forbearance)
	r.Cleanup(cancel)
	conn, err := bus.Dial(ctx, config.Broker{URL: r.address, Token: r.token}, nil)
	r.must(err)
	r.Cleanup(conn.Close)
	return ctx, conn
}

// records waits for the run called run, and returns a function that reads the records of its islands.
func (r *rig) records() (*bus.Run, func() []bus.Record) {
	ctx, conn := r.dial()
	var run *bus.Run
	r.eventually("the run is published", func() bool { run, _ = conn.Open(ctx, "run"); return run != nil })
	return run, func() []bus.Record {
		ledger, err := run.Ledger(ctx)
		r.must(err)
		records, err := run.Records(ctx, max(run.Settings.Islands, ledger.Islands))
		r.must(err)
		return records
	}
}

// spread waits until the workers hold just so many islands, and each of those has done an iteration.
func (r *rig) spread(records func() []bus.Record, want map[string]int) {
	r.Helper()
	r.eventually(fmt.Sprint("the islands are spread as ", want), func() bool {
		held := map[string]int{}
		for _, record := range records() {
			if record.Owner != "" && record.Iteration > 0 {
				held[record.Worker]++
			}
		}
		return reflect.DeepEqual(held, want)
	})
}
