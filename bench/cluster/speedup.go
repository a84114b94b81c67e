//go:build linux

package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cellswarm/cellswarm/internal/format"
)

const speedupIslands = 8

// speedup times one sync run as a whole command, on one worker and on two. The ceiling is what this machine gains
// from a second core when nothing is shared: the same run solved by one process of one core, and by two at once.
func speedup(instances []string) error {
	iterations, err := iterationsWithin(instances[0], *budget)
	if err != nil {
		return err
	}
	fmt.Printf("\n| %d islands × %d iterations | One worker | Two workers | Speed-up | Ceiling | Share of the ceiling | Two workers' time in search |\n"+
		"|---|---|---|---|---|---|---|\n", speedupIslands, iterations)
	var shares []float64
	for round := range *rounds {
		var alone [2]float64
		var clustered [2]measurement
		for k := range 2 {
			alone[k], err = solveSideBySide(instances[0], iterations, k+1)
			if err != nil {
				return err
			}
			clustered[k], err = measure(trial{instance: instances[0], mode: "sync", workers: k + 1, islands: speedupIslands, iterations: iterations})
			if err != nil {
				return err
			}
		}
		one, two := clustered[0], clustered[1]
		gain, ceiling := one.wall/two.wall, 2*alone[0]/alone[1]
		shares = append(shares, gain/ceiling)
		fmt.Printf("| Round %d | %.2f s | %.2f s | %.2f× | %.2f× | %.2f | %.1f%% |\n", round+1, one.wall, two.wall, gain, ceiling, gain/ceiling,
			100*two.busy()/2/two.wall)
	}
	slices.Sort(shares)
	fmt.Printf("| Median | | | | | %.2f | |\n", shares[len(shares)/2])
	return nil
}

// solve runs on one core, and returns the folder of the result.
func solve(ctx context.Context, instance string, flags ...string) (string, error) {
	dir, err := os.MkdirTemp(scratch, "")
	if err != nil {
		return "", err
	}
	flags = append(flags, "--migration-mode", "sync", "--islands", strconv.Itoa(speedupIslands), "--out", dir)
	cmd := exec.CommandContext(ctx, *program, append([]string{"solve", instance}, flags...)...)
	cmd.Env = append(os.Environ(), "GOMAXPROCS=1")
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w\n%s", err, output)
	}
	return dir, nil
}

// iterationsWithin returns about how many iterations of each island one core does in the given time.
func iterationsWithin(instance string, duration time.Duration) (int, error) {
	dir, err := solve(context.Background(), instance, "--time", "2s")
	if err != nil {
		return 0, err
	}
	r, err := format.ReadResult(filepath.Join(dir, "result.json"))
	if err != nil {
		return 0, err
	}
	return max(1, int(float64(r.Run.Iterations)*duration.Seconds()/r.Run.Seconds)), nil
}

// solveSideBySide returns the mean of the seconds that the processes take.
func solveSideBySide(instance string, iterations, processes int) (float64, error) {
	group, ctx := errgroup.WithContext(context.Background())
	began, seconds := time.Now(), make([]float64, processes)
	for k := range seconds {
		group.Go(func() error {
			_, err := solve(ctx, instance, "--iterations", strconv.Itoa(iterations))
			seconds[k] = time.Since(began).Seconds()
			return err
		})
	}
	err := group.Wait()
	return (seconds[0] + seconds[processes-1]) / 2, err
}
