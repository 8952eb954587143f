<?xml version="1.0" encoding="UTF-8"?>
<!-- A platform and its channels, in the format of the Poseidon scheduler.
     Try: weft noc tdm examples/platform.xml
-->
<platform width="3" height="3">
  <topology type="bitorus" routerDepth="1" linkDepth="0"/>
  <timeslots available="32"/>
</platform>
<communication type="custom" phits="3">
  <channel from="(0,0)" to="(2,2)" bandwidth="2"/>
  <channel from="(1,0)" to="(2,2)" bandwidth="1"/>
  <channel from="(2,2)" to="(1,1)" bandwidth="3"/>
  <channel from="(1,1)" to="(0,0)" bandwidth="1" phits="2"/>
  <channel from="(0,2)" to="(2,1)" bandwidth="2"/>
</communication>
