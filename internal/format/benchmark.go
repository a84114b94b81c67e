package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/benchmark"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/shop"
)

func (r reading) benchmarkOptions(path string) benchmark.Options {
	return benchmark.Options{Layout: r.Layout, Counts: r.Counts, FJS: endingOf(path) == ".fjs"}
}

// benchmark returns the instance that the options pick from a benchmark file.
func (r reading) benchmark(source, path string) (*shop.Instance, error) {
	entries, err := benchmark.Read(source, r.benchmarkOptions(path), r.values)
	if err != nil {
		return nil, err
	}
	names := make([]string, len(entries))
	for k, entry := range entries {
		if len(entries) > 1 {
			entry.Instance.Name = cmp.Or(entry.Instance.Name, fmt.Sprintf("%s-%d", nameOf(path), k+1))
		}
		names[k] = cmp.Or(entry.Instance.Name, nameOf(path))
	}
	chosen, err := r.choose(names)
	if err != nil {
		return nil, err
	}
	if len(entries) > 1 && r.Instance == 0 && r.InstanceName == "" {
		r.values.Warn(fmt.Sprintf("the file holds %d instances, and the first was read: --instance picks another by its number or its name, such as %s",
			len(entries), names[1]))
	}
	for _, warning := range entries[chosen].Warnings {
		r.values.Warn(warning)
	}
	in := entries[chosen].Instance
	in.Start, in.TimeUnit = r.values.Start, r.values.Unit
	if r.Operators != 0 {
		err = benchmark.AddOperators(in, r.Operators)
	}
	return in, err
}

// only passes on the instance of a format that holds just one.
func (r reading) only(in *shop.Instance, err error) (*shop.Instance, error) {
	if err != nil {
		return nil, err
	}
	if r.Operators != 0 {
		return nil, fault.Input("--operators is for the benchmark files of the literature: leave it out, and name the operators of each step in the file")
	}
	if r.InstanceName != "" && !strings.EqualFold(r.InstanceName, in.Name) {
		return nil, fault.Input("there is no instance %q, since the file holds just one: leave out --instance", r.InstanceName)
	}
	_, err = r.choose([]string{in.Name})
	return in, err
}

// choose returns the index of the instance that the options ask for.
func (r reading) choose(names []string) (int, error) {
	if r.InstanceName != "" {
		k := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, r.InstanceName) })
		if k < 0 {
			return 0, fault.Input("there is no instance %q among the file's %d: %s", r.InstanceName, len(names), fault.Suggest(r.InstanceName, names))
		}
		return k, nil
	}
	if r.Instance < 0 || max(r.Instance, 1) > len(names) {
		return 0, fault.Input("there is no instance %d, since the file holds %d: give --instance a number from 1 to %d", r.Instance, len(names), len(names))
	}
	return max(r.Instance, 1) - 1, nil
}
