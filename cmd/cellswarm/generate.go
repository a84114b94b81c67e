package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/shop"
)

type generateFlags struct {
	parts, machines, cells, taillard int
	options, assemblies              int // per cent
	seed                             uint64
	model, out                       string
}

func newGenerateCommand() *cobra.Command {
	var f generateFlags
	cmd := &cobra.Command{
		Use:   "generate",
		Short: "Make a random instance, or one of Taillard's flow shops",
		Long: `Generate makes an instance that depends only on its flags: by the paper's recipe, as a factory with
families, setups, releases and nights (--model shop), as a plant that also has alternative machines
(--options) and assemblies (--assemblies), or as one of the 120 flow shops of Taillard (1993).`,
		Example: `  cellswarm generate --parts 50 --machines 20 --cells 4 --seed 7 --out random.json
  cellswarm generate --model shop --parts 400 --machines 40 --cells 8 --out factory.xlsx
  cellswarm generate --options 50 --assemblies 15 --parts 300 --machines 40 --cells 8 --out plant.json
  cellswarm generate --taillard 1 --out ta001.json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			build := f.random
			if cmd.Flags().Changed("taillard") || f.taillard != 0 {
				build = f.published
			}
			in, err := build(cmd)
			if err != nil {
				return err
			}
			return writeInstance(cmd, f.out, in)
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&f.parts, "parts", 20, "number of parts")
	flags.IntVar(&f.machines, "machines", 10, "number of machines")
	flags.IntVar(&f.cells, "cells", 2, "number of cells")
	flags.Uint64Var(&f.seed, "seed", 1, "decides every random choice")
	flags.StringVar(&f.model, "model", string(shop.PaperModel), "paper, or shop for a factory")
	flags.IntVar(&f.options, "options", 0, "`PERCENT` of a factory's steps that can also run on other machines; implies --model shop")
	flags.IntVar(&f.assemblies, "assemblies", 0, "`PERCENT` of a factory's parts that wait for components; implies --model shop")
	flags.IntVar(&f.taillard, "taillard", 0, "make Taillard's flow shop `N`, from 1 to 120, from its published seed")
	flags.StringVar(&f.out, "out", "", instanceOutUsage)
	offer(cmd, "model", "paper", "shop")
	return cmd
}

func (f *generateFlags) random(cmd *cobra.Command) (*shop.Instance, error) {
	if !cmd.Flags().Changed("cells") && f.machines == 1 {
		f.cells = 1
	}
	if err := generate.CheckSize(f.parts, f.machines, f.cells); err != nil {
		return nil, err
	}
	if f.options != 0 || f.assemblies != 0 {
		return f.plant(cmd)
	}
	switch shop.Model(f.model) {
	case shop.ShopModel:
		return generate.Factory(f.parts, f.machines, f.cells, f.seed), nil
	case shop.PaperModel:
		if err := limits.Check("operations", f.parts*f.machines, limits.Operations); err != nil {
			return nil, err
		}
		return generate.Paper(f.parts, f.machines, f.cells, f.seed), nil
	}
	return nil, fault.Input("unknown --model %q: use paper or shop", f.model)
}

func (f *generateFlags) plant(cmd *cobra.Command) (*shop.Instance, error) {
	if min(f.options, f.assemblies) < 0 || max(f.options, f.assemblies) > 100 {
		return nil, fault.Input("--options is %d and --assemblies %d: give percentages from 0 to 100", f.options, f.assemblies)
	}
	if cmd.Flags().Changed("model") && shop.Model(f.model) != shop.ShopModel {
		return nil, fault.Input("only the shop model has options and assemblies: use --model shop")
	}
	return generate.Plant(f.parts, f.machines, f.cells, f.seed, f.options, f.assemblies), nil
}

func (f *generateFlags) published(cmd *cobra.Command) (*shop.Instance, error) {
	if f.taillard < 1 || f.taillard > generate.TaillardCount {
		return nil, fault.Input("--taillard is %d: give a number from 1 to %d", f.taillard, generate.TaillardCount)
	}
	for _, size := range []string{"parts", "machines", "cells", "options", "assemblies"} {
		if cmd.Flags().Changed(size) {
			return nil, fault.Input("--taillard fixes the whole instance: leave out --%s", size)
		}
	}
	in, bestKnown := generate.Taillard(f.taillard)
	in.Model = shop.Model(f.model)
	if err := in.Validate(); err != nil {
		return nil, err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "%s (Taillard, 1993): the best known makespan with one order on all machines is %d\n", in.Name, bestKnown)
	return in, nil
}
