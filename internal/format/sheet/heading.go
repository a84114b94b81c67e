package sheet

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// What a time may be for.
const (
	perPiece = "piece"
	perOrder = "order"
)

// heading is a column's title, taken apart.
type heading struct {
	text  string
	keys  []string // with and without what it says of its unit
	stems []stem
	words []string // as keys, without an aside in brackets

	unit         time.Duration
	perUnit      bool        // as in "pieces per hour"
	minutesFirst bool        // as in "mm:ss"
	mayBeMachine bool        // "Machining (min)" is a time in a routing table, but a machine in a matrix
	per          string      // perPiece, perOrder or ""
	pieces       shop.Number // 100 in "minutes per 100 pieces"
}

// stem is a key without "no", "id" or the like. Its penalty ranks it among the headings of one spelling.
type stem struct {
	key     string
	penalty int
}

// ranksPerSpelling is above every penalty.
const ranksPerSpelling = 1000

var (
	aside          = regexp.MustCompile(`[(\[].*`)
	words          = regexp.MustCompile(`[\pL\d]+`)
	wordsAndSlash  = regexp.MustCompile(`[\pL\d]+|/`)
	camelHump      = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	minutesSeconds = regexp.MustCompile(`(?i)(?:^|[^:\pL])(m{1,2}|min):(s{1,2}|se[ck])\b`)
)

// parseHeading understands "Time (min)", "time_min", "Time in hours", "Run time (min/pc)" and "Time (mm:ss)".
func parseHeading(text string) heading {
	h := heading{text: text}
	if text == "" || len(text) > 200 {
		return h
	}
	plain := camelHump.ReplaceAllString(norm.NFC.String(value.Digits(strings.Join(strings.Fields(text), " "))), "$1 $2")
	if at := minutesSeconds.FindStringSubmatchIndex(plain); at != nil {
		h.minutesFirst, plain = true, plain[:at[2]]+"min"+plain[at[1]:]
	}
	bare := aside.ReplaceAllString(plain, "")
	h.addKey(keyOf(bare), 0)
	for _, word := range words.FindAllString(bare, -1) {
		h.words = append(h.words, keyOf(word))
	}
	all := wordsAndSlash.FindAllString(plain, -1)
	rest := h.cutUnit(all)
	rest = h.cutBasis(rest)
	if h.unit == 0 {
		rest = h.cutUnit(rest)
	}
	if len(rest) == len(all) {
		return h
	}
	key, penalty := keyOf(strings.Join(rest, "")), 0
	if h.per != "" {
		penalty = ranksPerSpelling / 2
	}
	isLength := h.unit != 0 && h.unit <= time.Hour && !h.perUnit
	switch {
	case isLength && key == "" && (len(all[0]) > 2 || h.per != ""): // "Hours"
		h.addKey("duration", penalty)
	case isLength && workWords.spells(key) && (len(all[len(rest)]) > 1 || bare != plain): // "Run hours", but not "Machine H"
		h.keys, h.stems, h.mayBeMachine = []string{key}, []stem{{"machinetime", penalty}}, true
		if !runTimeWords.spells(key) {
			h.stems[0].key = "worktime"
		}
	case h.perUnit && len(rest) > 1 && rateField.spells(keyOf(rest[len(rest)-1])): // "Rate (units/h)"
		h.addKey(keyOf(rest[len(rest)-1]), penalty)
	default:
		h.addKey(key, penalty)
	}
	return h
}

func isPer(word string) bool { return word == "/" || perWords.spells(keyOf(word)) }

// cutUnit takes "min", "in hours" or "per day" from the end of the words.
func (h *heading) cutUnit(all []string) []string {
	last := len(all) - 1
	if last < 0 || value.UnitNamed(all[last]) == 0 {
		return all
	}
	h.unit = value.UnitNamed(all[last])
	if last > 0 && isPer(all[last-1]) {
		h.perUnit = !slices.Contains([]string{"in", "en", "em", "به"}, strings.ToLower(all[last-1]))
		return all[:last-1]
	}
	return all[:last]
}

// cutBasis takes "per piece", "/100 pcs" or "per lot" from the end of the words.
func (h *heading) cutBasis(all []string) []string {
	last := len(all) - 1
	if last < 1 {
		return all
	}
	before := last - 1
	pieces, counted := value.Plain(all[before])
	if counted && before > 0 {
		before--
	}
	switch key := keyOf(all[last]); {
	case !isPer(all[before]):
		return all
	case pieceWords.spells(key):
		h.per, h.pieces = perPiece, pieces
	case lotWords.spells(key):
		h.per = perOrder
	default:
		return all
	}
	return all[:before]
}

func (h *heading) addKey(key string, penalty int) {
	h.keys, h.stems = append(h.keys, key), append(h.stems, stem{key, penalty})
	after := vocabulary["after a name"]
	for k, suffix := range after {
		if rest, found := strings.CutSuffix(key, suffix); found {
			h.stems = append(h.stems, stem{rest, penalty + 1 + k})
		}
	}
	for k, prefix := range vocabulary["before a name"] {
		if rest, found := strings.CutPrefix(key, prefix); found && (len(rest) > 2 || rest == "of") {
			h.stems = append(h.stems, stem{rest, penalty + 1 + len(after) + k})
		}
	}
}

// rank says how well the heading names the field: the lower the better, and -1 for not at all.
func (h heading) rank(f *field) int {
	if f == rateField && !h.perUnit || f == quantityField && (h.perUnit || h.per == perPiece) ||
		(f == partField || f == productField) && h.among(quantityField) { // "Pieces" is no plural of "pièce"
		return -1
	}
	if h.unit != 0 && (f == operatorField || f == vendorField || f == outsideField || f == materialField) { // "Labor hours" names nobody
		return -1
	}
	if (f == waitField || f == pausableField) && len(h.words) > 1 && h.words[0] == "no" { // that "no" is no number
		return -1
	}
	if f == leadField && h.unit != 0 && !h.perUnit && len(h.keys) > 1 && (vendorField.spells(h.keys[1]) || outsideField.spells(h.keys[1])) { // "Vendor days"
		return len(f.ranks) * ranksPerSpelling
	}
	best := -1
	for _, s := range h.stems {
		if spelling, found := f.ranks[s.key]; found && (best < 0 || spelling*ranksPerSpelling+s.penalty < best) {
			best = spelling*ranksPerSpelling + s.penalty
		}
	}
	if best < 0 && f.marks != nil && len(h.words) > 0 && (f.marks.spells(h.words[0]) || f.marks.spells(h.words[len(h.words)-1])) {
		return len(f.ranks) * ranksPerSpelling
	}
	return best
}

// names reports whether the heading names any of the fields.
func (h heading) names(fields ...*field) bool {
	return slices.ContainsFunc(fields, func(f *field) bool { return h.rank(f) >= 0 })
}

// among is names without the words that a heading may add.
func (h heading) among(f *field) bool { return len(h.keys) > 0 && f.spells(h.keys[0]) }

// mentions reports whether one of the heading's words is a spelling of the field.
func (h heading) mentions(f *field) bool { return slices.ContainsFunc(h.words, f.spells) }

// is reports whether this is the heading that a user has named.
func (h heading) is(name string) bool {
	return h.isExactly(name) || keyOf(name) != "" && slices.Contains(h.keys, keyOf(name))
}

func (h heading) isExactly(name string) bool { return sameName(h.text, name) }

func sameName(a, b string) bool { return a == b || keyOf(a) != "" && keyOf(a) == keyOf(b) }

var digits = regexp.MustCompile(`\d+`)

// unnumbered returns the heading without its number: "Machine" for "Machine 2" or "Op 2 machine".
func (h heading) unnumbered() heading {
	text := value.Digits(h.text)
	at := digits.FindStringIndex(text)
	if at == nil {
		return h
	}
	before, after := text[:at[0]], text[at[1]:]
	if stepField.spells(keyOf(before)) && keyOf(aside.ReplaceAllString(after, "")) != "" {
		before = ""
	}
	return parseHeading(strings.Trim(before+" "+after, " _-."))
}

// number returns the first number in the heading, or 0.
func (h heading) number() int {
	n, _ := strconv.Atoi(digits.FindString(value.Digits(h.text)))
	return n
}

// isNumbered reports whether the heading is a number after one of the letters, or after a spelling of the field.
func (h heading) isNumbered(f *field, letters ...string) bool {
	bare := h.unnumbered()
	return bare.text != h.text && len(bare.keys) > 0 && (bare.names(f) || bare.among(f) || slices.Contains(letters, bare.keys[0]))
}

func (h heading) isNumberedMachine() bool { return h.isNumbered(machineField, "m", "mc", "mach") }

var unsafeInFlags = strings.NewReplacer(",", " ", `"`, " ", "$", " ", "`", " ", `\`, " ", "!", " ", "%", " ")

// flagText gives a name in a form that can stand between double quotes in any shell, and that sameName still matches.
func flagText(name string) string {
	return strings.Join(strings.Fields(unsafeInFlags.Replace(name)), " ")
}

// columnFlag returns the flag that takes a field from this heading.
func (h heading) columnFlag(f *field) string {
	return `--column "` + f.name + "=" + flagText(h.text) + `"`
}

func ignoreFlag(name string) string { return `--ignore "` + flagText(name) + `"` }
