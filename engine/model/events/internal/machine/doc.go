// Package machine holds a compiled model of the kind events, and fixes the
// arithmetic that every kernel of it follows, so that all give the same bits.
// Each operation below is rounded by itself. A condition holds if it is neither
// 0 nor NaN.
//
// # A replication
//
// At the start now is 0. The inputs are drawn, and then come the Steady formulas,
// the variables' first values and the Moving formulas. Unless Stop holds, every
// event is then revised, in the study's order.
//
// The next event is the one with the least due time, and at a tie the first listed.
// The run ends if that time is above Horizon. Otherwise:
//
//  1. The books open if the time is above Warmup, and each observation whose time
//     is below it is taken.
//  2. now becomes the due time, unless that is -Inf.
//  3. An Every or At event whose guard does not hold goes straight to step 6.
//  4. The event is counted and makes its draws. Set is worked out and then assigned,
//     and the Moving formulas follow. The books take each value that changed.
//  5. The run ends if Stop holds.
//  6. The event is revised, and so is any other whose Test reads a slot that changed.
//     To revise the rest too changes nothing. Of several faults, the first listed
//     event's is reported.
//
// Each pass counts against MaxEvents, and the pass that makes Stall at one instant fails.
//
// # Revising an event
//
// A Rate event keeps its rate, its due time, and left, the rest of a unit
// exponential. Its new rate r is +0 if the guard does not hold or the level is
// either zero, and otherwise the level, which must not be negative or NaN.
//
//	if this is the start, or the event has just fired:
//		left = the next draw
//	else if r == rate:
//		change nothing
//	else if now < due && due < +Inf:
//		left = (due - now) * rate
//	rate, due = r, now + left/r    // +Inf if r is 0
//
// Draw k, from 0, is what random.Exponential(1) fills from Along(replication, k) of
// the stream ("event", NAME, "rate"). So draw k always leads to firing k.
//
// A When event is due at -Inf while its guard and its level hold, and else at +Inf.
//
// An After event is due at +Inf while its guard does not hold. Otherwise it is
// scheduled by Delay, if it has just fired or its guard did not hold before. An Every
// or At event is scheduled by First at the start, or by Delay if it has no First.
// When its time has come, Every is scheduled by Delay and At is due at +Inf.
//
// Scheduling keeps the ties of fixed durations, such as 0.1 + 0.2 and 0.3: see Instant.
//
// # The books
//
// The books of a tracked slot open with area = 0, since = Warmup, and low and high
// at its value, and counts open at 0. With no warm-up they open before the first
// event. When the value changes from x to y, that is when x != y:
//
//	if now > since: area += x * (now - since)
//	since, low, high = now, min(low, y), max(high, y)
//
// The end is now if Stop held, and otherwise Horizon. The last value is added to
// the area in the same way, and the mean is Mean's. If Stop held before the books
// opened, the mean, low and high are NaN and the counts 0. Observations that have
// not been taken get the last values.
package machine
