package flow

import "github.com/cellswarm/cellswarm/internal/knob"

var (
	kD       = knob.I("D", 3)
	kHeat    = knob.F("HEAT", 0.7)
	kFar     = knob.F("FAR", 0.7)
	kTour    = knob.I("TOUR", 8)
	kSwap    = knob.F("SWAP", 0.1)
	kKinds   = knob.I("KINDS", 31)
	kCC      = knob.F("CC", 0.1)
	kSweeps  = knob.F("SWEEPS", 20)
	kTH      = knob.F("TH", 0.08)
	kTD      = knob.I("TD", 3)
	kSide    = knob.I("SIDE", 1)
	kPartial = knob.F("PARTIAL", 0)
	kBeam    = knob.F("BEAM", 0.06)
	kBeamW   = knob.F("BEAMW", 0.5)
	kGW      = knob.F("GW", 300)
	kCross   = knob.I("CROSS", 8)
	kP1      = knob.I("P1", 1)
	kHarv    = knob.I("HARV", 2)
)
