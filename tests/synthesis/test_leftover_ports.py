import tlsynth


def test_a_leftover_port_is_ended_in_its_own_impedance():
    match = tlsynth.quarter_wave(source=50, load=200, f0=1e9)
    assert abs(tlsynth.connect({"match": match}, ports=["match.1"]).s(1e9)[0, 0, 0]) < 1e-12
