package coordinator

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

// draft describes the run as it would be published, but for the number of islands.
func (s *session) draft() (d bus.Draft, err error) {
	d = bus.Draft{ID: s.RunID, Problem: s.problem, Storage: bus.Storage{Replicas: s.Replicas, Limit: s.StoreLimit}}
	d.Name, d.Settings = s.problem.Instance.Name, s.settings
	if d.Settings.MigrationMode == "" {
		d.Settings.MigrationMode = "async"
		if d.Settings.Iterations > 0 {
			d.Settings.MigrationMode = "sync"
		}
	}
	if _, err := archipelago.Check(d.Settings); err != nil { // before the broker is waited for
		return d, err
	}
	d.WarmPlans, err = s.warmStart()
	if err != nil {
		return d, err
	}
	if len(d.WarmPlans) > 0 {
		hash := sha256.New()
		for _, plan := range d.WarmPlans {
			hash.Write(plan.Genes)
		}
		d.Warm = hex.EncodeToString(hash.Sum(nil))
	}
	s.host.identify(&d)
	switch {
	case d.ID != "":
	case s.Remove || d.Digest == "": // nobody is meant to find it again
		d.ID = bus.RunID(d.Name, bus.NewID())
	default:
		d.ID = derivedID(d, config.Default())
	}
	return d, nil
}

// derivedID is the same for the same instance, warm start and settings, in every release. Settings that came after
// the first count only where they differ from the usual ones.
func derivedID(d bus.Draft, usual config.Settings) string {
	return bus.RunID(d.Name, digest([]byte(d.Digest + d.Warm + bus.Fingerprint(lasting(d.Settings), usual)))[:8])
}

func digest(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

// lasting returns the settings without those that a resumed run may change.
func lasting(s config.Settings) config.Settings {
	s.Time, s.Iterations, s.Patience, s.FrontSize = 0, 0, 0, 0
	return s
}
