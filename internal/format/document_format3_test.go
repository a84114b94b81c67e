package format

import (
	"bytes"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/shop"
)

func withCrew(members string) string {
	return `{"resources": [{"id": "R"}, {"id": "S"}],` + withStep(members)[1:]
}

func TestEachKeyOfFormat3RaisesTheFormat(t *testing.T) {
	const step = `"machine": "A", "time": 1`
	for source, want := range map[string]string{
		withStep(step + `, "wait": 0, "unbroken": false, "with": [], "labels": {}`):         `"format": 1`,
		`{"format": 3, "resources": [], "overtime": [],` + withStep(step)[1:]:               `"format": 1`,
		withStep(step + `, "wait": 1`):                                                      `"format": 3`,
		withStep(step + `, "unbroken": true`):                                               `"format": 3`,
		withStep(step + `, "labels": {"Name": "Saw"}`):                                      `"format": 3`,
		withPart(`"labels": {"Quantity": 12}`):                                              `"format": 3`,
		withCrew(step):                                                                      `"format": 3`,
		`{"overtime": [{"start": 1, "end": 2}],` + withStep(step)[1:]:                       `"format": 3`,
		`{"downtime": [{"start": 1, "end": 2, "every": 5}],` + withStep(step)[1:]:           `"format": 3`,
		strings.Replace(withStep(step), `{"id": "B"}`, `{"id": "B", "unlimited": true}`, 1): `"format": 3`,
	} {
		if written := EncodeInstance(load(t, save(t, "f.json", source), Options{})); !bytes.Contains(written, []byte(want)) {
			t.Errorf("%s should have %s:\n%s", source, want, written)
		}
	}
}

func TestLabelsKeepTheirOrderAndStayText(t *testing.T) {
	in := load(t, save(t, "f.json", withPart(`"labels": {"Quantity": 12.50, "Customer": "007", "<<": "no", "Note": "", "Array": "a\nb"}`)), Options{})
	want := []shop.Label{{Name: "Quantity", Text: "12.50"}, {Name: "Customer", Text: "007"}, {Name: "<<", Text: "no"}, {Name: "Note"}, {Name: "Array", Text: "a\nb"}}
	for _, name := range []string{"back.json", "back.yaml"} {
		path := filepath.Join(t.TempDir(), name)
		must(WriteInstance(path, in))
		if got := load(t, path, Options{}).Parts[0].Labels; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestAnOptionsOwnResourcesReplaceTheSteps(t *testing.T) {
	in := load(t, save(t, "f.json", withCrew(`"with": "R", "options": [
		{"machine": "A", "time": 1}, {"machine": "A", "time": 2, "with": ["S"]}, {"machine": "B", "time": 3, "with": []}]`)), Options{})
	var got [][]string
	for _, with := range in.Parts[0].Options(0) {
		got = append(got, with)
	}
	if want := [][]string{{"R"}, {"S"}, nil}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFaultsOfFormat3HaveTheirPlace(t *testing.T) {
	const step = `"machine": "A", "time": 1`
	for source, want := range map[string]string{
		withCrew(step + `, "with": "R", "attended": 0`):                           `line 2, parts[0].route[0].attended: it is 0`,
		withCrew(step + `, "unbroken": 1`):                                        `unbroken: expected true or false`,
		withCrew(step + `, "atended": 1`):                                         `did you mean "attended"?`,
		withCrew(step + `, "with": ["T"]`):                                        `part "P", step 1 names resource "T"`,
		withCrew(step + `, "labels": ["Saw"]`):                                    `labels: expected keys with their values`,
		`{"overtime": [{"start": 1, "end": 2, "every": 5}],` + withStep(step)[1:]: `overtime[0].every: unknown key "every"`,
		`{"downtime": [{"start": 1, "end": 2, "every": 0}],` + withStep(step)[1:]: `downtime[0].every: it is 0`,
	} {
		wantRefusal(t, save(t, "f.json", source), Options{}, want)
	}
	wantRefusal(t, save(t, "f.json", `{"downtime": [{"start": 0, "end": 1, "every": 3}],`+withStep(`"machine": "A", "time": 3, "unbroken": true`)[1:]),
		Options{}, `f.json: part "P", step 1 can never run`)
	wantWarning(t, save(t, "f.json", withStep(step+`}, {"machine": "B", "time": 0, "wait": 5`)), Options{}, `dropped, and its wait with it`)
}

func TestAStepFixedInTheFutureIsWarnedOfWhereWorkWouldFitBefore(t *testing.T) {
	source := withPart(`"due": 1}, {"id": "Pinned", "route": [{"machine": "M", "time": 1, "start": 50, "end": 51}]`)
	wantWarning(t, save(t, "f.json", source), Options{}, `part "Pinned", step 1 is fixed at 50, though it is only 0 now, so "M" takes no open work`)
	if _, warnings, err := ReadInstance(save(t, "f.json", `{"now": 50,`+source[1:]), Options{}); err != nil || len(warnings) > 0 {
		t.Errorf("got %q, %v", warnings, err)
	}
}
