package process

import (
	"fmt"

	"github.com/lockstep/lockstep/internal/kernel/intrinsic"
	"github.com/lockstep/lockstep/internal/kernel/procrt"
	"github.com/lockstep/lockstep/sim"
)

// A Resource is a number of identical units, such as tellers or beds, that processes acquire and release. A process
// must release its units before it ends, which defer can do.
//
// A Resource in the field desk reports four metrics: desk.utilization, the time that units were held over the time that
// they were there; desk.queue, the mean length of the line; desk.wait, the mean wait of the requests that have
// succeeded; and desk.unfinished, the number still in line at the end, as for a [sim.Resource].
type Resource struct {
	// The fields that every call uses come first, so that a kernel can load them together.
	line
	busy procrt.Count // the units that are held

	// Capacity is the number of units. Once the resource is in use, only [Resource.SetCapacity] may change it.
	Capacity int
	// MaxCapacity is the most that SetCapacity may set, if that is more than the initial Capacity.
	MaxCapacity int
	// Preemptive lets a request take units from holders with a lower priority: see [Resource.AcquireN].
	Preemptive bool

	failures    int // how many requests have failed; the runner needs it to know how many have arrived
	firstHolder int // if Preemptive: see holding.nextHolder

	checkedCapacity int // 1 more than the Capacity that the resource goes by, and 0 until it is in use; detects an assignment

	// The utilization is busy over the units that are there. Those are the Capacity, or the units that are held if
	// a cut has left more. The runner computes them from the differences to the initial capacity, so the zero Resource needs no setup.
	addedCapacity int       // Capacity minus the initial one
	addedUnits    sim.Level // the units that are there, minus the initial capacity

	home procrt.Home
}

// InUse returns the number of units that are held.
func (r *Resource) InUse() int { return r.busy.Value() }

// Waiting returns the number of processes in line.
func (r *Resource) Waiting() int { return r.queue.Value() }

// free returns the number of units that can be acquired. It is negative after a cut in the capacity.
func (r *Resource) free() int { return r.Capacity - r.InUse() }

// Held returns the number of units that the running process holds.
func (r *Resource) Held(p Proc) int {
	if intrinsic.OutsideKernel() && p.host().Closing() { // a deferred loop may release until this is 0, and Release then does nothing
		return 0
	}
	return p.scheduler.unitsHeld(intrinsic.Address(r))
}

// Acquire waits for one unit.
func (r *Resource) Acquire(p Proc) bool { return r.AcquireN(p, 1) }

// AcquireN waits until it can take n units at once. It panics if n is below 1, or more than the resource can ever have.
//
// At a Preemptive resource, the first in line takes the units of other holders with a lower priority, if that gives it
// enough. The lowest priority goes first, and of equal ones the holder that acquired last. Such a victim loses all its
// units, and is interrupted: [Proc.Preempted] is true after its wait, and [Proc.Remaining] has the rest of its sleep.
// It may acquire the resource again. It need not release the lost units, but may, which does nothing.
func (r *Resource) AcquireN(p Proc, n int) bool {
	intrinsic.Use(holdings)
	p.checkNotCopied(r.home, intrinsic.Address(r))
	if !r.await(p, "waits for", intrinsic.Address(r), func(isFirst bool) bool {
		if intrinsic.Seldom(n < 1 || n > r.Capacity || r.checkedCapacity != r.Capacity+1) {
			r.checkRequest(p, n)
		}
		return isFirst && (r.free() >= n || intrinsic.Uses(priorities) && r.Preemptive && r.preempt(p, n))
	}) {
		r.failures++
		return false
	}
	r.addHeld(p, n)
	p.hold(r, n)
	r.wakeFirstIf(p.scheduler, r.free() > 0 || intrinsic.Uses(priorities) && r.Preemptive && r.firstMayPreempt(p.scheduler))
	return true
}

// Release gives back one unit.
func (r *Resource) Release(p Proc) { r.ReleaseN(p, 1) }

// ReleaseN gives back n units. It panics if the running process does not hold them.
func (r *Resource) ReleaseN(p Proc, n int) {
	if intrinsic.OutsideKernel() && p.host().Closing() {
		return
	}
	p.checkNotCopied(r.home, intrinsic.Address(r))
	r.addHeld(p, -p.unhold(r, n))
	r.wakeFirst(p.scheduler)
}

// SetCapacity changes the number of units. If more than that are held, their holders keep them until they
// release them, or a request preempts them. It panics unless capacity is from 0 to MaxCapacity or the initial Capacity.
func (r *Resource) SetCapacity(p Proc, capacity int) {
	intrinsic.Use(capacityChanges)
	p.checkNotCopied(r.home, intrinsic.Address(r))
	r.checkCapacity(p)
	if capacity < 0 || capacity > r.maxCapacity() {
		p.blame(intrinsic.Address(r))
		panic(fmt.Sprintf("process: the capacity is set to %d; use 0 to %d, or raise the resource's MaxCapacity", capacity, r.maxCapacity()))
	}
	r.Capacity, r.checkedCapacity, r.addedCapacity = capacity, capacity+1, r.addedCapacity+capacity-r.Capacity
	r.updateUnitsThere(p)
	r.wakeFirst(p.scheduler)
}

func (r *Resource) maxCapacity() int { return max(r.MaxCapacity, r.Capacity-r.addedCapacity) }

// addHeld changes the number of units that are held.
func (r *Resource) addHeld(p Proc, change int) {
	r.busy.Add(p.Now(), change)
	if intrinsic.Uses(capacityChanges) && min(r.free(), r.free()+change) < 0 {
		r.updateUnitsThere(p)
	}
}

func (r *Resource) updateUnitsThere(p Proc) {
	r.addedUnits.Set(p.sim, float64(r.addedCapacity+max(-r.free(), 0)))
}

// checkCapacity takes the Capacity into use at the first call, and afterwards panics if it has been assigned.
func (r *Resource) checkCapacity(p Proc) {
	switch {
	case r.Capacity < 0:
		p.blame(intrinsic.Address(r))
		panic(fmt.Sprintf("process: the Capacity is %d; use 0 or more", r.Capacity))
	case r.checkedCapacity != 0 && r.checkedCapacity != r.Capacity+1:
		p.blame(intrinsic.Address(r))
		panic(fmt.Sprintf("process: the Capacity has gone from %d to %d while the resource was in use; change it with SetCapacity", r.checkedCapacity-1, r.Capacity))
	}
	r.checkedCapacity = r.Capacity + 1
}

func (r *Resource) checkRequest(p Proc, n int) {
	r.checkCapacity(p)
	switch {
	case n < 1:
		p.blame(intrinsic.Address(r))
		panic(fmt.Sprintf("process: the request is for %d units; ask for 1 or more", n))
	case n > r.maxCapacity():
		p.blame(intrinsic.Address(r))
		panic(fmt.Sprintf("process: the request is for %d, but there can never be more than %d units; ask for fewer, or raise the resource's Capacity or MaxCapacity", n, r.maxCapacity()))
	}
}
