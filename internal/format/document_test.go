package format

import (
	"fmt"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

func withPart(members string) string {
	return "{\"machines\": [{\"id\": \"M\"}],\n\"parts\": [\n{\"id\": \"P\", \"route\": [{\"machine\": \"M\", \"time\": 1}], " + members + "}]}"
}

func TestDefaults(t *testing.T) {
	in := load(t, save(t, "plant.json", `{"machines": [{"id": 7}], "parts": [{"id": "P", "due": null,
		"route": [{"machine": 7, "time": 0.1}, {"machine": 7, "time": 0}, {"machine": "7", "time": 2e-1}]}]}`), Options{})
	if part := in.Parts[0]; sketch(in) != "P 7:0.1 7:0.2" || in.Name != "plant" || in.Model != shop.ShopModel || part.TardinessCost != shop.Unit {
		t.Errorf("got %s", EncodeInstance(in))
	}
}

func TestLargeValuesAreExactOrRefused(t *testing.T) {
	wantSketch(t, save(t, "f.json", withPart(`"due": 999999999999.999`)), Options{}, "P M:1 due 999999999999.999")
	for _, due := range []string{"1000000000001", "9223372036854775.808", "18446744073709551617", "1e400"} {
		wantRefusal(t, save(t, "f.json", withPart(`"due": `+due)), Options{}, "line 3", "limit of 1000000000000")
	}
}

func TestFaultsOfJSONHaveTheirPlace(t *testing.T) {
	for source, pieces := range map[string][]string{
		withPart(`"deu": 5, "release": -1, "family": []`):              {`line 3, parts[0].deu: unknown key "deu": did you mean "due"?`, "-1 is negative", "expected text"},
		withPart(`"due": 1, "due": 2`):                                 {`line 3: key "due" is given twice`},
		withPart(`"due": 1,`):                                          {"line 3: not valid JSON"},
		withPart(`"due": "2030-03-25"`):                                {"--start", "--time-unit"},
		withPart(`"due": 1`) + "\n{}":                                  {"line 4: text follows"},
		withPart(`"due": 1`)[:40]:                                      {"ends too soon"},
		`{"parts": [{"route": [{"machine": "M"}]}]}`:                   {`parts[0].route[0]: "time" is missing`},
		`{"robots": 3, "format": 4}`:                                   {"has format 4", "newer cellswarm"},
		`[1]`:                                                          {"expected keys"},
		`{"name": ` + strings.Repeat("[", limits.Nesting+1):            {"max depth"},
		`{"parts": [` + strings.Repeat("{},", limits.Parts+5) + "{}]}": {"more parts than the limit of 50000"},
	} {
		wantRefusal(t, save(t, "f.json", source), Options{}, pieces...)
	}
}

func TestYAMLKeepsSpellingsAndFollowsAliases(t *testing.T) {
	wantSketch(t, save(t, "f.yaml", `
parts:
  - &first {id: 007, due: 2030-03-26, route: &route [{machine: no, time: 010}]}
  - {<<: *first, id: 1.50, due: 2:30}
  - {id: true, route: *route}
machines: [{id: no}]
start: 2030-03-25
time_unit: hours
`), Options{}, "007 no:10 due 24; 1.50 no:10 due 2.5; true no:10")
}

func TestFaultsOfYAMLHaveTheirPlace(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x]\n"
	for k := range 12 {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", k+1, strings.Repeat(fmt.Sprintf("*a%d,", k), 8))
	}
	for source, want := range map[string]string{
		"# note\n\nparts:\n  - id: P\n\n    rout: []\n": `line 6, parts[0].rout: unknown key "rout": did you mean "route"?`,
		"parts:\n\t- id: P\n":                           "line 2",
		"parts:\n  - id: P\n\u00a0   due: 5\n":          "line 3: a no-break or wide space (U+00A0)",
		"name:\u00a0a\nparts: []\n":                     "line 1: a no-break",
		"parts:\n  - {id: P,\u00a0due: 5}\n":            "line 2: a no-break",
		"name: a\nname: b\n":                            `line 2: key "name" is given twice`,
		"name: a\n---\nname: b\n":                       "second YAML document",
		"# nothing\n":                                   "holds nothing",
		"parts: &loop [*loop]\n":                        "contains itself",
		bomb:                                            "aliases expand",
	} {
		wantRefusal(t, save(t, "f.yaml", source), Options{}, want)
	}
}
