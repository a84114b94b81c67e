package worker_test

import (
	"testing"

	"github.com/cellswarm/cellswarm/internal/cluster/bus/bustest"
)

var brokerURL string

func TestMain(m *testing.M) { bustest.Main(m, &brokerURL) }
