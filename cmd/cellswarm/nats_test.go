//go:build unix

package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
)

// serveNATS is the test binary as a stock NATS server: test-nats -c FILE.
func serveNATS() {
	options, err := server.ProcessConfigFile(os.Args[2])
	if err != nil {
		panic(err)
	}
	s, err := server.NewServer(options)
	if err != nil {
		panic(err)
	}
	s.ConfigureLogger()
	s.Start()
	s.WaitForShutdown()
}

func init() { testCommands["test-nats"] = serveNATS }

// olderNATS returns the server that CELLSWARM_TEST_NATS_SERVER names, such as Debian's.
func olderNATS(t *testing.T) string {
	path := os.Getenv("CELLSWARM_TEST_NATS_SERVER")
	if path == "" {
		t.Skip("set CELLSWARM_TEST_NATS_SERVER to the path of a nats-server")
	}
	return path
}

// nats starts a server of someone else's. An empty program is the one that cellswarm embeds.
func (r *rig) nats(program, name, config string) *process {
	r.must(os.WriteFile(filepath.Join(r.dir, name+".conf"), []byte(config), 0o600))
	return r.start(cmp.Or(program, "test-nats") + " -c " + name + ".conf")
}

// loneNATS starts a server with JetStream at the rig's address. Clients log in as the config says, and not by token.
func (r *rig) loneNATS(config string) {
	r.env = append(r.env, "CELLSWARM_TOKEN=")
	r.nats("", "nats", fmt.Sprintf("listen: %q\njetstream { store_dir: store }\n%s", r.address, config)).says("Server is ready")
}

// natsCluster returns the servers of a cluster, yet to be started, and points the rig's clients to the first three.
func (r *rig) natsCluster(program string, size int) (nodes []*victim) {
	clients, routes := []string{r.address}, []string{freeAddress()}
	for len(clients) < size {
		clients, routes = append(clients, freeAddress()), append(routes, freeAddress())
	}
	r.env = append(r.env, "CELLSWARM_NATS="+strings.Join(clients[:3], ","))
	for k := range clients {
		name := fmt.Sprint("node", k)
		config := fmt.Sprintf("server_name: %s\nlisten: %q\njetstream { store_dir: %s }\nauthorization { token: %q }\n"+
			"cluster { name: c, listen: %q, routes: [\"nats://%s\"] }\n", name, clients[k], name, r.token, routes[k], strings.Join(routes[:3], `", "nats://`))
		nodes = append(nodes, &victim{name: name, address: clients[k], start: func() *process { return r.nats(program, name, config) }})
	}
	return nodes
}

func startAll(victims []*victim) []*victim {
	for _, v := range victims {
		v.process = v.start()
	}
	return victims
}

// printedPermissions returns the block that the manual tells operators to paste.
func (r *rig) printedPermissions() string {
	manual, err := os.ReadFile("../../docs/cluster.md")
	r.must(err)
	block := regexp.MustCompile("(?s)```\n(permissions: .*?)```").FindSubmatch(manual)
	if block == nil {
		r.Fatal("docs/cluster.md has no permissions block")
	}
	return string(block[1])
}

func TestEveryCommandWorksWithThePrintedPermissions(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.loneNATS("max_payload: 2048\nauthorization { users: [{ user: u, password: p\n" + r.printedPermissions() + "}] }")
	r.env = append(r.env, "CELLSWARM_USER=u", "CELLSWARM_PASSWORD=p")
	worker := r.worker("w")
	const flags = "--islands 2 --migration-interval 1 --iterations "
	r.coordinator("run", flags+"3").exits(0)
	r.coordinator("run", flags+"20 --store-limit 50MB").exits(0)
	r.coordinator("async", "--time 200ms --islands 2 --remove").exits(0)
	r.start("cellswarm status").says("finished")
	r.start("cellswarm remove run").exits(0)
	r.start("cellswarm status").says("No runs")
	if worker.said("permission") {
		t.Error("the worker lacks a permission")
	}
}

func TestWorkerWithoutAPermissionNamesItAndLosesItsIslands(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.loneNATS(`authorization { users: [
		{user: sound, password: p}
		{user: narrow, password: p, permissions: {publish: ["cellswarm.>", "_INBOX.>", "$JS.API.INFO"]}}
		{user: deaf, password: p, permissions: {subscribe: ["_INBOX.>"]}}
		{user: mute, password: p, permissions: {publish: ["cellswarm.>"]}}]}`)
	r.env = append(r.env, "CELLSWARM_USER=sound", "CELLSWARM_PASSWORD=p")
	for user, subject := range map[string]string{"deaf": "subscribe to cellswarm.", "mute": "publish to $JS.API.INFO"} {
		worker := r.start("cellswarm worker --user " + user)
		worker.says("lacks the permission to " + subject)
		worker.exits(2)
	}

	const lack = "lacks the permission to publish to $JS.API.STREAM.INFO.CELLSWARM_"
	page := freeAddress()
	narrow := r.start("cellswarm worker --slots 4 --user narrow --http " + page)
	alone := r.coordinator("alone", "--iterations 4")
	alone.says(lack)
	alone.exits(1)

	r.worker("sound").says("waiting for a run")
	for _, island := range r.coordinator("run", "--iterations 4 --islands 4").result("run").Run.Islands {
		if island.Worker != "sound" || island.Iterations != 4 {
			t.Errorf("got %+v", island)
		}
	}
	narrow.says(lack + "run")
	r.coordinator("long", "--time 1h")
	r.serves(page, "/healthz", "503 has given up run long")
}

func TestAccountThatDemandsASizeLimit(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.loneNATS(`accounts { A { jetstream { max_file: 100MB, max_bytes_required: true }, users: [{user: u, password: p}] } }`)
	r.env = append(r.env, "CELLSWARM_USER=u", "CELLSWARM_PASSWORD=p")
	r.worker("w")
	chosen := r.coordinator("chosen", "--iterations 2 --islands 2")
	chosen.says("the account demands a size limit")
	chosen.exits(0)
	r.coordinator("given", "--iterations 2 --islands 2 --store-limit 10MB").exits(0)
	greedy := r.coordinator("greedy", "--iterations 2 --store-limit 1GB")
	greedy.says("the broker has no room")
	greedy.exits(1)
}

func TestJetStreamDomainBehindALeafNode(t *testing.T) {
	t.Parallel()
	r, hub := newRig(t), freeAddress()
	r.env = append(r.env, "CELLSWARM_TOKEN=", "CELLSWARM_JETSTREAM_DOMAIN=hub")
	r.nats("", "hub", fmt.Sprintf("listen: %q\njetstream { store_dir: store, domain: hub }\nleafnodes { listen: %q }", freeAddress(), hub)).says("Server is ready")
	r.nats("", "leaf", fmt.Sprintf("listen: %q\nleafnodes { remotes: [{url: \"nats://%s\"}] }", r.address, hub))
	r.eventually("the leaf has joined", func() bool {
		status := r.start("cellswarm status")
		<-status.exited
		return status.said("No runs")
	})
	r.worker("a")
	r.worker("b")
	r.same(r.coordinator("run", shortSyncRun).result("run"), r.solve(shortSyncRun))
	lost := r.start("env CELLSWARM_JETSTREAM_DOMAIN= cellswarm status")
	lost.says("--jetstream-domain")
	lost.exits(2)
}

func TestReplicasAreRefusedOnNATS29(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	nodes := startAll(r.natsCluster(olderNATS(t), 3))
	if nodes[0].says("Version"); !nodes[0].said("Version:  2.9.") {
		t.Skip("CELLSWARM_TEST_NATS_SERVER is not NATS 2.9")
	}
	coordinator := r.coordinator("run", "--replicas 3")
	coordinator.says("can erase a replicated run")
	coordinator.exits(2)
	r.start("cellswarm status").says("No runs")
}

func TestClusterThatIsStartingOrLacksANode(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	r := newRig(t)
	nodes := r.natsCluster("", 4)
	startAll(nodes[:2])
	r.worker("w")
	const flags = "--islands 2 --iterations 2"
	early := r.coordinator("everywhere", flags+" --replicas 4")
	early.says("the NATS cluster is still starting")
	startAll(nodes[2:3])
	early.says("has fewer servers than --replicas")
	startAll(nodes[3:])
	early.exits(0)
	changed := r.coordinator("everywhere", flags+" --replicas 1")
	changed.says("was started with --replicas 4, not 1")
	changed.exits(2)

	r.coordinator("single", flags).exits(0)
	var home *victim
	for _, node := range nodes {
		if found, _ := filepath.Glob(filepath.Join(r.dir, node.name, "jetstream/*/streams/CELLSWARM_single")); len(found) > 0 {
			home = node
		}
	}
	home.kill()
	r.eventually("status lists one run and marks the other", func() bool {
		status := r.start("cellswarm status")
		<-status.exited
		return status.said("finished") && status.said("Run single is unreadable")
	})
	r.start("cellswarm remove everywhere").exits(0)

	resumed := r.coordinator("single", "--islands 2 --iterations 4")
	resumed.says("the NATS server that holds the run is down")
	home.process = home.start()
	resumed.exits(0)
}
