package tune

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto/indicator"
)

const journalFormat = 1

// Journal is a file with a line of JSON for each finished trial. A trial is known by all that decides its front:
// instance, settings and the build of the program. So a changed race reuses just the trials that still apply.
type Journal struct {
	file    *os.File
	build   string
	records map[string]record
	// Outdated counts the trials of other builds, which are kept but not reused.
	Outdated int
}

type record struct {
	Format      int             `json:"format"`
	Key         string          `json:"key"`
	Build       string          `json:"build"`
	Evaluations int64           `json:"evaluations"`
	Seconds     float64         `json:"seconds"`
	Charged     time.Duration   `json:"charged_ns"` // to the budget
	Front       indicator.Front `json:"front"`
}

// ThisBuild identifies the running program by its bytes. A version would not: all builds from a clone may share one.
func ThisBuild() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	program, err := os.ReadFile(path)
	hash := sha256.Sum256(program)
	return hex.EncodeToString(hash[:8]), err
}

// OpenJournal opens or begins the journal in a folder. A damaged line, as a crash may leave, costs only its trial.
func OpenJournal(dir, build string) (*Journal, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fault.Input("%w: name another folder with --out", err)
	}
	file, err := os.OpenFile(filepath.Join(dir, "journal.jsonl"), os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, fault.Input("%w: name another folder with --out", err)
	}
	j := &Journal{file: file, build: build, records: map[string]record{}}
	if err := j.load(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return j, nil
}

func (j *Journal) load() error {
	data, err := io.ReadAll(j.file)
	if err != nil {
		return err
	}
	for line := range bytes.Lines(data) {
		var rec record
		err := json.Unmarshal(line, &rec)
		if rec.Format > journalFormat {
			return fault.Input("%s has format %d, but this version reads format %d: use a newer cellswarm, or another --out",
				j.file.Name(), rec.Format, journalFormat)
		}
		switch {
		case err != nil || len(rec.Front) == 0:
		case rec.Build != j.build:
			j.Outdated++
		default:
			j.records[rec.Key] = rec
		}
	}
	if len(data) > 0 && !bytes.HasSuffix(data, []byte("\n")) {
		_, err = j.file.WriteString("\n")
	}
	return err
}

// Close closes the file.
func (j *Journal) Close() error { return j.file.Close() }

func (j *Journal) key(instance []byte, s config.Settings) string {
	hash := sha256.Sum256(fmt.Appendf(nil, "%x %+v", instance, s))
	return hex.EncodeToString(hash[:16])
}

func (j *Journal) find(instance []byte, s config.Settings) (record, bool) {
	rec, found := j.records[j.key(instance, s)]
	return rec, found
}

func (j *Journal) add(instance []byte, s config.Settings, rec record) error {
	rec.Format, rec.Key, rec.Build = journalFormat, j.key(instance, s), j.build
	j.records[rec.Key] = rec
	return json.NewEncoder(j.file).Encode(rec)
}
