"""Any file that can stand for a scene, ours or another program's, as documents."""
