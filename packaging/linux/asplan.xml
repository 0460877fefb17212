<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-asplan">
    <comment>ASPlan sampling plan</comment>
    <sub-class-of type="text/plain"/>
    <icon name="asplan"/>
    <glob pattern="*.asplan"/>
  </mime-type>
</mime-info>
