//go:build unix

package docker

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm"
	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/cluster/status"
	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/result"
)

// A project is the real compose file under a name of its own.
type project struct {
	*testing.T
	compose []string
	name    string
	env     []string
	results string
}

func (p *project) must(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func (p *project) try(words ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), 15*time.Minute)
	defer cancel()
	if words[0] == "compose" {
		words = append(append(p.compose[:len(p.compose):len(p.compose)], "-p", p.name), words[1:]...)
	}
	cmd := exec.CommandContext(ctx, words[0], words[1:]...)
	var stderr strings.Builder
	cmd.Dir, cmd.Env, cmd.Stderr = "..", append(os.Environ(), p.env...), &stderr
	stdout, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%v: %w\n%s%s", words, err, stdout, &stderr)
	}
	return strings.TrimSpace(string(stdout)), err
}

func (p *project) run(words ...string) string {
	p.Helper()
	out, err := p.try(words...)
	p.must(err)
	return out
}

func (p *project) eventually(what string, holds func() bool) {
	p.Helper()
	for deadline := time.Now().Add(3 * time.Minute); !holds(); time.Sleep(200 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.Fatalf("waited in vain until %s\n%s", what, p.run("compose", "logs"))
		}
	}
}

// holders counts the workers that hold islands of the run called faults, as `status` sees them from inside the broker's container.
func (p *project) holders() int {
	var found status.Status
	out := p.run("docker", "exec", p.run("compose", "ps", "-q", "broker"), "/bin/cellswarm", "status", "--json", "--token-file", "/secret/token")
	p.must(json.Unmarshal([]byte(out), &found))
	names := map[string]bool{}
	for _, run := range found.Runs {
		for _, island := range run.Islands {
			if run.ID == "faults" {
				names[island.Worker] = true
			}
		}
	}
	if names[""] {
		return 0
	}
	return len(names)
}

// takeResult checks the one result in the folder, and who owns it, and deletes it.
func (p *project) takeResult(owner uint32) *result.Result {
	p.Helper()
	paths, _ := filepath.Glob(filepath.Join(p.results, "*", "result.json"))
	if len(paths) != 1 {
		p.Fatalf("results: %v\n%s", paths, p.run("compose", "logs"))
	}
	p.run("go", "run", "./cmd/cellswarm", "check", paths[0])
	p.must(filepath.Walk(p.results, func(path string, info fs.FileInfo, err error) error {
		if err == nil && info.Sys().(*syscall.Stat_t).Uid != owner {
			p.Errorf("%s does not belong to user %d", path, owner)
		}
		return err
	}))
	r, err := format.ReadResult(paths[0])
	p.must(err)
	p.must(os.RemoveAll(filepath.Dir(paths[0])))
	return r
}

func TestCompose(t *testing.T) {
	compose := strings.Fields(os.Getenv("CELLSWARM_TEST_COMPOSE"))
	if len(compose) == 0 {
		t.Skip(`set CELLSWARM_TEST_COMPOSE to "docker compose" or "docker-compose"`)
	}
	dir, in := t.TempDir(), generate.Paper(40, 10, 3, 1)
	p := &project{T: t, compose: compose, name: "cellswarm-test-" + bus.NewID(), results: filepath.Join(dir, "results")}
	p.must(os.WriteFile(filepath.Join(dir, "shop.json"), format.EncodeInstance(in), 0o644))
	p.env = []string{"RESULTS=" + p.results, "PAGE_PORT=0", "CELLSWARM_SLOTS=1", "CELLSWARM_TIME=1s"}
	if os.Getenv("BUILDER") == "" {
		p.run("docker/stand-in-builder", p.name)
		t.Cleanup(func() { p.run("docker", "image", "prune", "--all", "--force", "--filter", "label=stand-in="+p.name) })
		p.env = append(p.env, "BUILDER="+p.name)
	}
	t.Cleanup(func() { p.run("compose", "down", "--volumes", "--rmi", "local", "--timeout", "1") })

	// The documented command, with a results folder that Docker has to make.
	p.run("compose", "up", "--build", "--exit-code-from", "coordinator")
	file, err := os.Stat("../docker-compose.yml")
	p.must(err)
	owner := file.Sys().(*syscall.Stat_t).Uid
	p.takeResult(owner)
	p.failsAloud(owner)

	if os.Getuid() == 0 {
		owner = 4321
		p.must(os.Chown(p.results, int(owner), int(owner)))
	}
	p.env = append(p.env, "INSTANCE="+filepath.Join(dir, "shop.json"), "CELLSWARM_RUN_ID=faults", "CELLSWARM_TIME=", "CELLSWARM_ISLANDS=6", "CELLSWARM_ITERATIONS=1000000")
	p.run("compose", "run", "--rm", "-T", "coordinator", "remove", "--finished")
	p.run("compose", "up", "-d")
	p.eventually("three workers hold islands", func() bool { return p.holders() == 3 })
	workers, coordinator := strings.Fields(p.run("compose", "ps", "-q", "worker")), p.run("compose", "ps", "-q", "coordinator")
	p.eventually("all are healthy", func() bool {
		return p.run(append([]string{"docker", "inspect", "-f", "{{.State.Health.Status}}", coordinator}, workers...)...) == "healthy\nhealthy\nhealthy\nhealthy"
	})
	p.showsPage(p.run("docker", "port", coordinator, "8080"))

	p.run("docker", "kill", workers[0])
	p.run("docker", "network", "disconnect", p.name+"_default", workers[1])
	struck := time.Now()
	p.eventually("the last worker holds all islands", func() bool { return p.holders() == 1 })
	t.Logf("the islands had moved after %.1f s", time.Since(struck).Seconds())

	// The run is interrupted only to learn how far it has come, and is then resumed to a little beyond that.
	p.run("compose", "stop", "coordinator")
	settings := config.Default()
	for _, island := range p.takeResult(owner).Run.Islands {
		settings.Islands, settings.Iterations = island.Number, max(settings.Iterations, island.Iterations+20)
	}
	p.env = append(p.env, fmt.Sprint("CELLSWARM_ITERATIONS=", settings.Iterations))
	p.run("compose", "run", "--rm", "-T", "--no-deps", "coordinator")
	want, err := cellswarm.Solve(t.Context(), in, settings)
	p.must(err)
	if got := p.takeResult(owner); !reflect.DeepEqual(got.Front, want.Front) {
		t.Errorf("the front of %d plans is not that of solve", len(got.Front))
	}
}

// failsAloud runs the documented command with a missing instance, and with a worker that is killed.
func (p *project) failsAloud(owner uint32) {
	usual := p.env
	defer func() { p.env = usual }()
	job := func(want int, variable string) {
		p.env = append(slices.Clip(usual), variable)
		_, err := p.try("compose", "up", "--exit-code-from", "coordinator")
		running, _ := p.try("docker", "ps", "--quiet", "--filter", "label=com.docker.compose.project="+p.name)
		if exit := new(exec.ExitError); !errors.As(err, &exit) || exit.ExitCode() != want || running != "" {
			p.Errorf("with %s, the job ends with %v, and leaves running: %q", variable, err, running)
		}
	}
	job(1, "INSTANCE=./missing.json")

	var killing sync.WaitGroup
	killing.Go(func() {
		containers := func(service string) []string {
			out, _ := exec.Command("docker", "ps", "--quiet", "--filter", "label=com.docker.compose.project="+p.name,
				"--filter", "label=com.docker.compose.service="+service).Output()
			return strings.Fields(string(out))
		}
		for deadline := time.Now().Add(3 * time.Minute); time.Now().Before(deadline); time.Sleep(200 * time.Millisecond) {
			log, _ := exec.Command("docker", append([]string{"logs", "--tail", "1"}, containers("coordinator")...)...).CombinedOutput()
			if strings.Contains(string(log), "searching") {
				_ = exec.Command("docker", "kill", containers("worker")[0]).Run() // if it fails, the job's status says so
				return
			}
		}
	})
	job(3, "CELLSWARM_TIME=3m")
	killing.Wait()
	if r := p.takeResult(owner); r.Run.StoppedBy != "interrupt" {
		p.Errorf("stopped by %q", r.Run.StoppedBy)
	}
}

func (p *project) showsPage(address string) {
	if !strings.HasPrefix(address, "127.0.0.1:") {
		p.Fatalf("the page is published at %s", address)
	}
	response, err := http.Get("http://" + address)
	p.must(err)
	defer response.Body.Close()
	if page, _ := io.ReadAll(response.Body); !strings.Contains(string(page), "<html") {
		p.Errorf("the page says %s: %.200s", response.Status, page)
	}
}
