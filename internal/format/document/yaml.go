package document

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"go.yaml.in/yaml/v3"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// FromYAML translates YAML into JSON that has every value on its original line, so one reader serves both.
// Scalars keep their spelling: 007 and "no" stay names, and 010 is ten.
func FromYAML(source string) ([]byte, error) {
	if len(source) > limits.YAMLBytes {
		return nil, fault.Input("the YAML exceeds the limit of %d MiB: use JSON or CSV", limits.YAMLBytes>>20)
	}
	if err := checkSpaces(source); err != nil {
		return nil, err
	}
	var root, second yaml.Node
	documents := yaml.NewDecoder(strings.NewReader(source))
	if err := documents.Decode(&root); errors.Is(err, io.EOF) {
		return nil, fault.Input("the YAML holds nothing: list machines and parts")
	} else if err != nil {
		return nil, fault.Input("%s: not valid YAML; check the indentation, colons and quotes there", strings.TrimPrefix(err.Error(), "yaml: "))
	}
	if err := documents.Decode(&second); !errors.Is(err, io.EOF) && (err != nil || second.Content[0].Tag != "!!null") {
		return nil, fault.Input("a second YAML document follows the first: keep one instance in a file")
	}
	t := translator{line: 1, budget: min(1<<20+100*len(source), limits.FileBytes)}
	err := t.node(root.Content[0], 0)
	return t.b, err
}

const oddSpaces = "\u00a0\u2002\u2003\u2007\u2009\u202f\u3000"

// misplacedSpace finds an odd space in a line's indentation, after its dash, or after a key.
var misplacedSpace = regexp.MustCompile(`^(?:[ -]*(?:[a-z_]+:)?|[^"'#]*(?:\{|\{[^"'#]*,) *(?:[a-z_]+:)?)([` + oddSpaces + `])`)

// checkSpaces names a space that looks plain and is not. The parser takes it for a letter, and fails later or not at all.
func checkSpaces(source string) error {
	number := 0
	for line := range strings.Lines(source) {
		number++
		if !strings.ContainsAny(line, oddSpaces) {
			continue
		}
		if found := misplacedSpace.FindStringSubmatch(line); found != nil {
			return fault.Input("line %d: a no-break or wide space (%U) stands where YAML needs a plain one: replace it, there and wherever else it was pasted",
				number, []rune(found[1])[0])
		}
	}
	return nil
}

type translator struct {
	encoder
	line   int
	budget int // bounds what aliases can expand to, in bytes
}

func (t *translator) enter(n *yaml.Node, depth int) error {
	t.budget -= 1 + len(n.Value)
	if t.budget < 0 {
		return fault.Input("line %d: the aliases expand to over 100 times the file's size: write the values out", t.line)
	}
	if depth > limits.Nesting {
		return fault.Input("line %d: values nest deeper than the limit of %d, or an alias contains itself: flatten them", n.Line, limits.Nesting)
	}
	return nil
}

func (t *translator) node(n *yaml.Node, depth int) error {
	if err := t.enter(n, depth); err != nil {
		return err
	}
	for ; t.line < n.Line; t.line++ {
		t.raw("\n")
	}
	switch {
	case n.Kind == yaml.AliasNode:
		return t.node(n.Alias, depth+1)
	case n.Kind == yaml.MappingNode:
		t.raw("{")
		defer t.raw("}")
		return t.members(n, map[string]*yaml.Node{}, depth+1)
	case n.Kind == yaml.SequenceNode:
		t.raw("[")
		defer t.raw("]")
		for _, item := range n.Content {
			t.comma("")
			if err := t.node(item, depth+1); err != nil {
				return err
			}
		}
	case n.Tag == "!!null":
		t.raw("null")
	case (n.Tag == "!!int" || n.Tag == "!!float") && jsontext.Value(n.Value).Kind() == '0' && jsontext.Value(n.Value).IsValid():
		t.raw(n.Value)
	default:
		t.quote(n.Value)
	}
	return nil
}

// members writes a mapping's own keys, and then those that it merges in with << and no earlier mapping has given.
func (t *translator) members(n *yaml.Node, givenBy map[string]*yaml.Node, depth int) error {
	var merged []*yaml.Node
	for i := 0; i < len(n.Content); i += 2 {
		key, member := n.Content[i], n.Content[i+1]
		if key.Kind == yaml.AliasNode {
			key = key.Alias
		}
		if err := t.enter(key, depth); err != nil {
			return err
		}
		if key.Tag == "!!merge" {
			merged = append(merged, member)
			continue
		}
		if earlier := givenBy[key.Value]; earlier != nil && earlier != n {
			continue
		}
		givenBy[key.Value] = n
		t.comma("")
		for ; t.line < key.Line; t.line++ {
			t.raw("\n")
		}
		t.quote(key.Value)
		t.raw(":")
		if err := t.node(member, depth); err != nil {
			return err
		}
	}
	return t.merge(merged, givenBy, depth+1)
}

func (t *translator) merge(sources []*yaml.Node, givenBy map[string]*yaml.Node, depth int) error {
	for _, source := range sources {
		err := t.enter(source, depth)
		switch {
		case err != nil:
		case source.Kind == yaml.AliasNode:
			err = t.merge([]*yaml.Node{source.Alias}, givenBy, depth+1)
		case source.Kind == yaml.SequenceNode:
			err = t.merge(source.Content, givenBy, depth+1)
		case source.Kind == yaml.MappingNode:
			err = t.members(new(*source), givenBy, depth) // a copy, since a mapping may be merged twice
		default:
			err = fault.Input("line %d: << merges mappings only: give it an alias of one", source.Line)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// InstanceYAML returns the canonical form as YAML, with a line for each machine, step and rule.
func InstanceYAML(in *shop.Instance) ([]byte, error) {
	tokens := jsontext.NewDecoder(bytes.NewBuffer(InstanceJSON(in)))
	root, err := yamlNode(tokens)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	documents := yaml.NewEncoder(&out)
	documents.SetIndent(2)
	err = errors.Join(documents.Encode(root), documents.Close())
	return out.Bytes(), err
}

func yamlNode(tokens *jsontext.Decoder) (*yaml.Node, error) {
	token, err := tokens.ReadToken()
	if err != nil {
		return nil, err
	}
	n := &yaml.Node{Kind: yaml.MappingNode, Style: yaml.FlowStyle}
	switch token.Kind() {
	case '0', 't':
		return &yaml.Node{Kind: yaml.ScalarNode, Value: token.String()}, nil
	case '"':
		n = &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: token.String()}
		if strings.ContainsAny(n.Value, "<\n") { // the library leaves << bare, and its block style loses blank lines
			n.Style = yaml.DoubleQuotedStyle
		}
		return n, nil
	case '[':
		n = &yaml.Node{Kind: yaml.SequenceNode}
	}
	for kind := tokens.PeekKind(); kind != '}' && kind != ']'; kind = tokens.PeekKind() {
		child, err := yamlNode(tokens)
		if err != nil {
			return nil, err
		}
		n.Content = append(n.Content, child)
		if child.Kind != yaml.ScalarNode {
			n.Style = 0
		}
	}
	_, err = tokens.ReadToken()
	return n, err
}
