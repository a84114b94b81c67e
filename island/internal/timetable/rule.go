package timetable

import "math"

// Rule weighs what a machine looks at when it picks its next operation. Times count in mean operations, and the highest
// sum wins. With Worth, Slack and Setup it is the apparent tardiness cost with setups (Lee and Pinedo, 1997).
// Islands store and send it, so the order of its weights is part of the format.
type Rule [Weights]float64

// The weights of a Rule.
const (
	Worth     = iota // for the logarithm of the part's tardiness cost
	Short            // against that of the operation's time
	Little           // against that of the part's remaining work
	Remaining        // for that work itself
	Slack            // against the time that the part has to spare
	Flow             // how many times its remaining work a part is expected to need
	Setup            // against the setup
	Batch            // for the logarithm of the work of a new family that waits, for each machine that is on it
	Idle             // against the machine's waiting for the part
	Fit              // how much a setup counts when the operation picks among its machines
	Early            // how soon before its due date a last step may start
	Steps            // how long a part is expected to wait at each step, by the load there
	Scarce           // against the logarithm of its remaining work, by the load on its machines
	Booking          // above a half, a machine keeps time free for last steps that wait for their due dates
	Delay            // how much of a triage's delay is added to the due date
	Noise            // the most that chance adds
	Weights
)

// roughLog is the natural logarithm, taken piecewise linearly so that every processor gives the same.
func roughLog(x float64) float64 {
	return float64(math.Ln2 * (float64(float64(math.Float64bits(x))/(1<<52)) - 1023))
}
