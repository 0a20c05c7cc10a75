package engine

var codeTaintedDevice = newCode("TAINTED_DEVICE")

func cardTestingSignals(s *scoring) {
	if devices := s.stats.TaintedDevices; devices > 0 {
		s.emit(codeTaintedDevice, -30, "Ordered from %s marked for card testing", plural(devices, "device"))
	}
}
