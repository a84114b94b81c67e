package timing

import "github.com/cellswarm/cellswarm/shop"

// Worked returns how much work an operation that started at one time, and went on whenever it could, had done by another.
// It may exceed the option's time.
func (r *Rules) Worked(o int, option Option, start, clock shop.Number) shop.Number {
	w, from, to := r.Work(o, option), int64(start), int64(clock)
	if released := w.joint.Finish(from, w.attended); w.attended < w.time && released < to {
		return shop.Number(w.attended + w.machine.Uptime(to) - w.machine.Uptime(released))
	}
	return shop.Number(w.joint.Uptime(to) - w.joint.Uptime(from))
}

// Resume returns when an operation ends that goes on from a time with some of its work done.
// What has begun pauses where it must, even if it is unbroken.
func (r *Rules) Resume(o int, option Option, from, done shop.Number) (end shop.Number) {
	w := r.Work(o, option)
	left := max(0, w.time-int64(done))
	attended := max(0, w.attended-int64(done))
	return shop.Number(w.machine.Finish(w.joint.Finish(int64(from), attended), left-attended))
}
