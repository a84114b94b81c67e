package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/text"
)

const largestFile = 4 << 20

// fileDecoder stands in for viper's own decoders, which round large integers, read 010 as 8, change the case of
// users' keys and overlook a misspelt key that has no value. It hands viper each value as it was written.
type fileDecoder struct {
	path  string
	known []string
}

// An entry is a value in a config file. Viper does not look inside it.
type entry struct {
	place string
	node  *yaml.Node
}

func readFile(layers *viper.Viper, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return fault.Input("cannot read the config file: %w", err)
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, largestFile+1))
	if err != nil {
		return fault.Input("cannot read the config file: %w", err)
	}
	if len(data) > largestFile {
		return fault.Input("%s is larger than %d MiB: is it a config file?", path, largestFile>>20)
	}
	content, err := text.Decode(data, "")
	if err != nil {
		return fault.Input("%s: %w", path, err)
	}
	layers.SetConfigType("yaml")
	err = layers.ReadConfig(strings.NewReader(content))
	if parse := (viper.ConfigParseError{}); errors.As(err, &parse) {
		return parse.Unwrap()
	}
	return err
}

// Decoder makes fileDecoder a viper.DecoderRegistry.
func (d fileDecoder) Decoder(string) (viper.Decoder, error) { return d, nil }

// Decode reads YAML, which includes JSON, or TOML if the file's name says so.
func (d fileDecoder) Decode(data []byte, into map[string]any) error {
	root, err := d.parse(data)
	if err != nil {
		return d.syntaxFault(err)
	}
	if root.Kind == 0 || root.ShortTag() == "!!null" {
		return nil
	}
	if root.Kind != yaml.MappingNode {
		return fault.Input("%s holds no settings: write a key and its value on each line, such as \"time: 30s\"", d.path)
	}
	var faults fault.List
	seen := map[string]bool{}
	for _, key := range d.known {
		seen[key] = false
	}
	for pair := children(root); len(pair) >= 2; pair = pair[2:] {
		key := strings.ReplaceAll(strings.ToLower(pair[0].Value), "_", "-")
		place := d.path
		if pair[0].Line > 0 {
			place = fmt.Sprintf("%s, line %d", d.path, pair[0].Line)
		}
		switch twice, known := seen[key]; {
		case !known:
			faults.Add("%s: key %q is unknown: %s", place, pair[0].Value, fault.Among(key, seen))
			continue
		case twice:
			faults.Add("%s: %s is set twice: keep one", place, key)
		case pair[1].ShortTag() != "!!null":
			into[key] = entry{place + ": " + key, pair[1]}
		}
		seen[key] = true
	}
	return faults.Err()
}

func (d fileDecoder) parse(data []byte) (*yaml.Node, error) {
	var root yaml.Node
	if strings.EqualFold(filepath.Ext(d.path), ".toml") {
		var table map[string]any
		if err := toml.Unmarshal(data, &table); err != nil {
			return nil, err
		}
		err := root.Encode(table)
		forgetLines(&root)
		return &root, err
	}
	if err := yaml.Unmarshal(bytes.TrimRight(data, " \t\r\n"), &root); err != nil || len(root.Content) == 0 {
		return &root, err
	}
	return root.Content[0], nil
}

func (d fileDecoder) syntaxFault(err error) error {
	cause := strings.TrimPrefix(strings.TrimPrefix(err.Error(), "yaml: "), "toml: ")
	if located := (*toml.DecodeError)(nil); errors.As(err, &located) {
		line, _ := located.Position()
		cause = fmt.Sprintf("line %d: %s", line, cause)
	}
	return fault.Input("%s: %s: look for a stray or missing character, such as a quote, bracket or space", d.path, cause)
}

// forgetLines clears line numbers that do not belong to the user's file.
func forgetLines(mapping *yaml.Node) {
	for _, node := range mapping.Content {
		node.Line = 0
	}
}

// children returns the nodes inside a list or a mapping, with aliases resolved.
func children(parent *yaml.Node) []*yaml.Node {
	nodes := make([]*yaml.Node, len(parent.Content))
	for i, node := range parent.Content {
		if nodes[i] = node; node.Alias != nil {
			nodes[i] = node.Alias
		}
	}
	return nodes
}
