<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-edf">
    <comment>EDF recording</comment>
    <icon name="seizureview"/>
    <glob pattern="*.edf"/>
  </mime-type>
  <mime-type type="application/x-biosemi-bdf">
    <comment>BDF recording</comment>
    <icon name="seizureview"/>
    <glob pattern="*.bdf"/>
    <!-- Bitmap fonts end in .bdf too, so the first bytes decide. -->
    <magic priority="60">
      <match type="string" offset="0" value="\xffBIOSEMI"/>
    </magic>
  </mime-type>
</mime-info>
