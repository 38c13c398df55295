<!--
  PureHDF makes these generic methods by reflection, which the native compiler cannot foresee. The readers' guards look
  into the rest of it, so it is kept whole.
-->
<Directives>
  <Application>
    <Assembly Name="PureHDF" Dynamic="Required All">
      <Type Name="PureHDF.VOL.Native.DatatypeMessage">
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required All"><GenericArgument Name="System.Byte, System.Private.CoreLib" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory" Dynamic="Required All"><GenericArgument Name="PureHDF.VOL.Native.NativeObjectReference1, PureHDF" /></Method>
      </Type>
      <Type Name="PureHDF.VOL.Native.NativeAttribute">
        <Method Name="ReadCoreLevel1_generic" Dynamic="Required All"><GenericArgument Name="System.String, System.Private.CoreLib" /><GenericArgument Name="System.String, System.Private.CoreLib" /></Method>
      </Type>
    </Assembly>
    <Assembly Name="System.Private.CoreLib">
      <Type Name="System.Runtime.CompilerServices.RuntimeHelpers">
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required All"><GenericArgument Name="System.Byte, System.Private.CoreLib" /></Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required All"><GenericArgument Name="PureHDF.VOL.Native.NativeObjectReference1, PureHDF" /></Method>
        <Method Name="IsReferenceOrContainsReferences" Dynamic="Required All"><GenericArgument Name="System.String, System.Private.CoreLib" /></Method>
      </Type>
    </Assembly>
  </Application>
</Directives>
