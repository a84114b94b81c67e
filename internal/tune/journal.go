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
// instance, settings and the version of the program. So a changed race reuses just the trials that still apply.
type Journal struct {
	file    *os.File
	version string
	records map[string]record
}

type record struct {
	Format      int             `json:"format"`
	Key         string          `json:"key"`
	Evaluations int64           `json:"evaluations"`
	Seconds     float64         `json:"seconds"`
	Charged     time.Duration   `json:"charged_ns"` // to the budget
	Front       indicator.Front `json:"front"`
}

// OpenJournal opens or begins the journal in a folder. A damaged line, as a crash may leave, costs only its trial.
func OpenJournal(dir, version string) (*Journal, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fault.Input("%w: name another folder with --out", err)
	}
	file, err := os.OpenFile(filepath.Join(dir, "journal.jsonl"), os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, fault.Input("%w: name another folder with --out", err)
	}
	j := &Journal{file, version, map[string]record{}}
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
		if err == nil && len(rec.Front) > 0 {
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
	hash := sha256.Sum256(fmt.Appendf(nil, "%q %x %+v", j.version, instance, s))
	return hex.EncodeToString(hash[:16])
}

func (j *Journal) find(instance []byte, s config.Settings) (record, bool) {
	rec, found := j.records[j.key(instance, s)]
	return rec, found
}

func (j *Journal) add(instance []byte, s config.Settings, rec record) error {
	rec.Format, rec.Key = journalFormat, j.key(instance, s)
	j.records[rec.Key] = rec
	return json.NewEncoder(j.file).Encode(rec)
}
