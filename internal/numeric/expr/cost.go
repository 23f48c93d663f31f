package expr

// Cost is a rough measure of the time that an Evaluator takes for a row, in vector additions.
func (p *Program) Cost() (cost int) {
	for _, in := range p.code {
		switch in.op {
		case opNumber, opCopy, opAdd, opSub, opMul, opMin, opMax, opAddScalar, opMulScalar, opMinScalar, opMaxScalar, opScalarSub,
			opLess, opLessEqual, opGreater, opGreaterEqual, opEqual:
			cost++
		case opDiv, opDivScalar, opScalarDiv, opSqrt:
			cost += 2
		case opExp, opLog, opNormalQuantile, opNot, opAbs, opFloor, opCeil, opNotEqual, opAnd, opOr, opWhere:
			cost += 6
		default:
			cost += 60
		}
	}
	return cost
}
